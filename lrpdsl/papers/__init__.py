"""Five papers: a folder for each, with its stages, formulation and bound."""
