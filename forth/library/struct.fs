\ The words of Gforth's struct.fs are built in.
