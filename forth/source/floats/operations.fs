\ The float stack, and the words that are one routine each.

-44 cause floating-point stack overflow
-45 cause floating-point stack underflow

8 constant float
float-stack cell+ constant fp0

: fp@ ( -- addr )  float-stack @ ; inline
: fp! ( addr -- )  float-stack ! ; inline 1 takes

: float-room ( -- u )  stack-size @ 3 rshift -8 and ;

: place-floats ( u record -- )  >r  dup carve  tuck +  r> cell+ 2! ;
: empty-floats ( record -- )    dup cell+ @ swap ! ;

:noname  float-room float-stack place-floats ;  starting hook
:noname  float-stack empty-floats ;  recovering hook

\ Define words that call the routines of the same names, and take u cells.
: operations ( u "names" -- )
   >r begin  >in @ parse-name nip  while
      dup >in !  >r :  r> >in !
      float-stack lit,  routine# routine,  postpone ;  inline  r@ takes
   repeat drop rdrop ;

: public-operations ( u "names" -- )  >in @ swap operations  >in ! public ;

0 operations f>bits
2 operations (fliteral)
4 operations f>text

0 public-operations fdepth fdrop fdup fover fswap frot fnip
0 public-operations f+ f- f* f/ fnegate fabs f2* f2/ 1/f fsqrt floor fround ftrunc fmin fmax fcopysign
0 public-operations f< f= f> f<= f>= f<> f0< f0= f0> f0<= f0>= f0<> f>s f>d
0 public-operations f** fexp fexpm1 falog fln flnp1 flog fsin fcos ftan fasin facos fatan fatan2
0 public-operations fsinh fcosh ftanh fasinh facosh fatanh
1 public-operations f@ f! sf@ sf! fpick s>f
2 public-operations d>f >float represent
4 public-operations f>buf-rdp

public float fp0 fp@ fp!
