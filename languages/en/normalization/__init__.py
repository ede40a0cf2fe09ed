"""English text normalisation: the rules that turn written text into the words that people say."""
