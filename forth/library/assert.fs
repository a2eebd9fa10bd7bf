\ The words of Gforth's assert.fs are built in.
