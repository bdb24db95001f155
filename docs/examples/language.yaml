speller: {model: fruit, layout: keyboard}
