\ Common practice: words outside the standard, with the meaning that Gforth gives them.
