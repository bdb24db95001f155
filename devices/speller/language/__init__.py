"""Which word comes next: the protocol for a language model, and the model that ships."""
