"""What every page is made of: the document, its figures and its words."""
