\ Arithmetic that is made of other operations.

: ftuck   ( F: a b -- b a b )    fswap fover ; inline
: f-rot   ( F: a b c -- c a b )  frot frot ; inline
: fthird  ( F: a b c -- a b c a )      2 fpick ; inline
: ffourth ( F: a b c d -- a b c d a )  3 fpick ; inline
: f**2    ( F: r -- r*r )        fdup f* ; inline
: fsincos ( F: r -- sin cos )    fdup fsin fswap fcos ;
: fmod    ( F: a b -- r )        fover fover f/ ftrunc f* f- ;

: fm*  ( n -- ) ( F: r -- r' )      s>f f* ; inline 1 takes
: fm/  ( n -- ) ( F: r -- r' )      s>f f/ ; inline 1 takes
: fm*/ ( n1 n2 -- ) ( F: r -- r' )  swap fm* fm/ ; 2 takes

: f~abs ( -- flag ) ( F: a b tolerance -- )  f-rot f- fabs f> ;
: f~rel ( -- flag ) ( F: a b tolerance -- )  fthird fabs fthird fabs f+ f*  f~abs ;

: f~ ( -- flag ) ( F: a b tolerance -- )
   fdup f0= if  fdrop f>bits f>bits d= exit  then
   fdup f0< if fnegate f~rel else f~abs then ;

: next-float ( x x-stride y y-stride -- y y-stride x' x-stride ) ( F: -- r )
   2swap  over f@  tuck + swap ;

\ The dot product of two vectors, and y = a*x + y. A stride is in bytes.
: v* ( x x-stride y y-stride u -- ) ( F: -- r )
   0 s>f  0 ?do  next-float next-float f* f+  loop
   2drop 2drop ; 5 takes

: faxpy ( x x-stride y y-stride u -- ) ( F: a -- )
   0 ?do  over >r  fdup next-float f* next-float f+  r> f!  loop
   2drop 2drop fdrop ; 5 takes

public ftuck f-rot fthird ffourth f**2 fsincos fmod fm* fm/ fm*/ f~abs f~rel f~ v* faxpy
