"""From the frame scores of a few takes to pronunciations, after Elvira, Torrecilla and Caminero."""
