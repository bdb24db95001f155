# Five minutes of copying, self-paced, with the person's own layout, decoder and profile.
# The sentences are model-written.
task: copy
minutes: 5
texts:
  tr:
    - Bir bardak su ver
    - Bugün hava çok güzel
    - Kapıyı açar mısın
    - Annem yarın gelecek
    - Biraz uyumak istiyorum
    - Çay hazır mı
    - Akşam film izleyelim
    - Oda çok soğuk oldu
    - Seni çok özledim
    - Telefonum masada kaldı
    - Bahçeye çıkalım mı
    - Yemek için teşekkürler
    - Saat kaç oldu
    - Bu kitabı bana oku
    - Çocuklar okuldan döndü
    - Şimdi daha iyiyim
    - Müziğin sesini kıs
    - Doktor ne zaman gelir
    - Hafta sonu evdeyiz
    - Herkese selam söyle
  en:
    - I would like some water
    - It is a fine day
    - Please open the door
    - My mother comes tomorrow
    - I want to sleep now
    - Is the tea ready
    - Let us watch a film
    - The room is too cold
    - I have missed you
    - My phone is on the table
    - Can we go outside
    - Thank you for dinner
    - What time is it
    - Read this book to me
    - The children are home
    - I feel better now
    - Turn the music down
    - When will the doctor come
    - We are in all weekend
    - Say hello to everyone
