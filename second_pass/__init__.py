"""Networks, the HMM decoder, the verifier and confidence."""
