/* Stands in for SimpleBLE, which BrainFlow loads from its own folder. One device; bluetooth.py plays its part. */
#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef struct { char text[37]; } Uuid;
typedef struct { Uuid uuid; bool can[5]; size_t n_descriptors; Uuid descriptors[16]; } Characteristic;
typedef struct { Uuid uuid; size_t n_data; uint8_t data[27]; size_t n; Characteristic each[16]; } Service;
typedef void Notify(void *, Uuid, Uuid, const uint8_t *, size_t, void *);
typedef void Found(void *, void *, void *);

size_t adapters;
char name[32], revision[8];
void (*written)(const uint8_t *, size_t);

static Service service;
static struct { Notify *call; void *board; } listeners[16];
static Found *found;
static void *finder;

void offer(const char *uuid) {
    Characteristic *added = &service.each[service.n++];
    strcpy(added->uuid.text, uuid);
    memset(added->can, true, sizeof added->can);
}

void notify(int nth, const uint8_t *data, size_t size) {
    if (listeners[nth].call) listeners[nth].call(&service, service.uuid, service.each[nth].uuid, data, size, listeners[nth].board);
}

int simpleble_peripheral_notify(void *device, Uuid in, Uuid uuid, Notify *call, void *board) {
    for (size_t nth = 0; nth < service.n; nth++)
        if (!strcmp(service.each[nth].uuid.text, uuid.text)) listeners[nth].board = board, listeners[nth].call = call;
    return 0;
}

int simpleble_peripheral_unsubscribe(void *device, Uuid in, Uuid uuid) {
    return simpleble_peripheral_notify(device, in, uuid, NULL, NULL);
}

int simpleble_peripheral_read(void *device, Uuid in, Uuid uuid, char **data, size_t *size) {
    *data = strdup(revision), *size = strlen(revision);
    return 0;
}

int simpleble_peripheral_write_command(void *device, Uuid in, Uuid uuid, const uint8_t *data, size_t size) {
    written(data, size);
    return 0;
}

int simpleble_adapter_set_callback_on_scan_found(void *adapter, Found *call, void *board) {
    found = call, finder = board;
    return 0;
}

static void *find(void *adapter) { return found(adapter, &service, finder), NULL; }

/* BrainFlow holds a lock during this call that its callback needs too. */
int simpleble_adapter_scan_start(void *adapter) {
    pthread_t thread;
    return pthread_create(&thread, NULL, find, adapter);
}

int simpleble_peripheral_services_get(void *device, size_t nth, Service *out) { return *out = service, 0; }
int simpleble_peripheral_is_connected(void *device, bool *is) { return *is = true, 0; }
size_t simpleble_peripheral_services_count(void *device) { return 1; }
size_t simpleble_adapter_get_count(void) { return adapters; }
void *simpleble_adapter_get_handle(size_t nth) { return &adapters; }
bool simpleble_adapter_is_bluetooth_enabled(void) { return true; }
char *simpleble_peripheral_identifier(void *device) { return strdup(name); }
char *simpleble_peripheral_address(void *device) { return strdup("00:00:00:00:00:00"); }
void simpleble_free(void *memory) { free(memory); }

#define SUCCEEDS(function) int simpleble_##function() { return 0; }
SUCCEEDS(adapter_set_callback_on_scan_start)
SUCCEEDS(adapter_set_callback_on_scan_stop)
SUCCEEDS(adapter_set_callback_on_scan_updated)
SUCCEEDS(adapter_scan_stop)
SUCCEEDS(adapter_release_handle)
SUCCEEDS(peripheral_connect)
SUCCEEDS(peripheral_disconnect)
SUCCEEDS(peripheral_release_handle)
