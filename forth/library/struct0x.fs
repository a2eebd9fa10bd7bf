\ The words of Gforth's struct0x.fs are built in.
