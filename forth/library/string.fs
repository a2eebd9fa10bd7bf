\ The words of Gforth's string.fs are built in.
