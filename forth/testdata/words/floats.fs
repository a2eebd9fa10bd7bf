\ Floating point. Gforth passes these too.

: is ( -- flag ) ( F: a b -- )    0e f~ ;
: near ( -- flag ) ( F: a b -- )  -1e-14 f~ ;
: nan  0e 0e f/ ;

t{ fdepth  1e 2e fdepth  fdrop fdrop fdepth -> 0 2 0 }t
t{ 1e 2e 3e frot f>s f>s f>s -> 1 3 2 }t
t{ 1e 2e fswap f>s f>s  1e 2e fover f>s f>s f>s -> 1 2  1 2 1 }t
t{ 1e 2e ftuck f>s f>s f>s  1e 2e fnip fdup f>s f>s -> 2 1 2  2 2 }t
t{ 1e 2e 3e 2 fpick f>s  fdrop fdrop fdrop -> 1 }t
t{ 1e 2e f>l f>l  f@local0 f>s f@local1 f>s lp+ lp+ -> 1 2 }t

t{ 7e 2e f+ f>s  7e 2e f- f>s  7e 2e f* f>s  7e 2e f/ 3.5e is -> 9 5 14 true }t
t{ 0e fnegate -0e is  0e -0e is  -2e fabs 2e is -> true false true }t
t{ 3e f2* f>s  8e f2/ f>s  0.25e 1/f f>s  81e fsqrt f>s  3e f**2 f>s -> 6 4 4 9 9 }t
t{ -1.5e floor f>s  -1.5e ftrunc f>s  2.5e fround f>s  3.5e fround f>s -> -2 -1 2 4 }t
t{ 1e 2e fmin f>s  1e 2e fmax f>s  -7e 4e fmod f>s  6e 2 3 fm*/ f>s -> 1 2 -3 4 }t
t{ -5 s>f f>d  -5000000000. d>f f>d  -2.9e f>s -> -5. -5000000000. -2 }t

: relations ( F: a b -- )
   fover fover f<  fover fover f=  fover fover f>  fover fover f<=  fover fover f>=  f<> ;
: signs ( F: r -- )  fdup f0<  fdup f0=  fdup f0>  fdup f0<=  fdup f0>=  f0<> ;
t{ 1e 2e relations -> -1 0 0 -1 0 -1 }t   t{ -1e signs -> -1 0 0 -1 0 -1 }t
t{ 2e 2e relations -> 0 -1 0 -1 -1 0 }t   t{ -0e signs -> 0 -1 0 -1 -1 0 }t
t{ 3e 2e relations -> 0 0 -1 0 -1 -1 }t   t{ 1e signs -> 0 0 -1 0 -1 -1 }t
t{ nan nan relations -> 0 0 0 0 0 -1 }t   t{ nan signs -> 0 0 0 0 0 -1 }t
t{ 10e 11e 1.5e f~  10e 11e 1e f~  10e 11e -0.05e f~  10e 11e -0.04e f~ -> true false true false }t

t{ 2e 10e f** f>s  1000e flog 3e is  1e-5 flog -5e is  -3e falog 1e-3 near -> 1024 true true true }t
t{ 1e fexp 2.718281828459045e near  2e fln 0.6931471805599453e near -> true true }t
t{ 1e-20 fexpm1 1e-20 near  1e-20 flnp1 1e-20 near -> true true }t
t{ pi 6e f/ fsincos 0.75e fsqrt near 0.5e near  pi 4e f/ ftan 1e near -> true true true }t
t{ 0.5e fsin fasin 0.5e near  0.5e fcos facos 0.5e near  0.5e ftan fatan 0.5e near -> true true true }t
t{ 1e -1e fatan2 pi 0.75e f* near -> true }t
t{ 2e fln fsinh 0.75e near  2e fln fcosh 1.25e near  2e fln ftanh 0.6e near -> true true true }t
t{ 0.75e fasinh 2e fln near  1.25e facosh 2e fln near  0.6e fatanh 2e fln near -> true true true }t

fvariable v  fvariable vv
2.5e fconstant c
: compiled  c 1.5e0 [ 4e ] fliteral f+ f+ ;
t{ 1e v f!  2e vv df!  v f@ f>s  vv df@ f>s -> 1 2 }t
t{ v faligned v =  vv faligned vv = -> true true }t
t{ compiled f>s  c 2.5e is -> 8 true }t
t{ 0.1e v sf!  v sf@ 0.1e f=  v sf@ 0.1e -1e-7 f~ -> false true }t
t{ 3 floats  3 sfloats  0 float+  9 faligned  9 sfaligned  1 allot falign here 7 and -> 24 12 8 16 12 0 }t
t{ 1 ffield: a sffield: b dffield: d  0 a 0 b 0 d -> 32 8 16 24 }t

falign here 1e f, 2e f, 3e f, constant xs
t{ xs float xs float+ float 2 v* f>s -> 8 }t
t{ 10e xs 0 xs float+ float 2 faxpy  xs float+ f@ f>s  xs 2 floats + f@ f>s -> 12 13 }t

t{ s" 1.5" >float 1.5e is  s" -1d2" >float -100e is  s" 1-2" >float 0.01e is -> -1 -1 -1 -1 -1 -1 }t
t{ s"   " >float 0e is  s" .5E+" >float 0.5e is -> -1 -1 -1 -1 }t
t{ s" ." >float  s" e1" >float  s" 1 " >float  s" inf" >float  s" 1e1e" >float -> 0 0 0 0 0 }t
t{ -0.06666e pad 3 represent  pad 3 s" 667" compare -> -1 true true 0 }t
t{ 999.9e pad 2 represent  pad 2 s" 10" compare -> 4 false true 0 }t
t{ nan pad 5 represent nip nip -> false }t

t{ -1.256e 7 2 1 f>str-rdp s"   -1.26" compare -> 0 }t
t{ 0.25e 3 2 1 f>str-rdp s" .25" compare -> 0 }t
t{ 0.00123e 7 3 2 f>str-rdp s" 1.23E-3" compare -> 0 }t
t{ 1e100 5 0 0 f>str-rdp s" 1E100" compare -> 0 }t
t{ 1e100 4 0 0 f>str-rdp s" ****" compare -> 0 }t

: fails  1e 2e 5 throw ;
t{ 3e ' fails catch fdepth f>s -> 5 1 3 }t
t{ s" floating-ext" environment?  s" max-float" environment? 1e308 f> -> -1 -1 -1 -1 }t
t{ fdepth -> 0 }t
