\ Floats in memory and in the dictionary.

: floats   ( n -- n' )        3 lshift ; inline 1 takes
: float+   ( addr -- addr' )  float + ; inline 1 takes
: faligned ( addr -- addr' )  7 + -8 and ; inline 1 takes
: falign   ( -- )             here faligned here - allot ;
: ffield:  ( offset "name" -- offset' )  faligned float +field ; 1 takes

: df@       f@ ; inline 1 takes        : df!       f! ; inline 1 takes
: dfloats   floats ; inline 1 takes    : sfloats   cells ; inline 1 takes
: dfloat+   float+ ; inline 1 takes    : sfloat+   cell+ ; inline 1 takes
: dfaligned faligned ; inline 1 takes  : sfaligned aligned ; inline 1 takes
: dfalign   falign ;                   : sfalign   align ;
: dffield:  ffield: ; 1 takes          : sffield:  field: ; 1 takes

: f, ( F: r -- )  f>bits swap , , ;

: bits,    ( low high -- )  swap lit, lit,  postpone (fliteral) ;
: fliteral ( F: r -- )      f>bits bits, ; directive

: holder ( low high "name" -- )  create swap , ,  does> f@ ;

: fconstant,    ( xt -- )               >body 2@ swap bits, ;
: bits-constant ( low high "name" -- )  holder  ['] fconstant, compiled-by ;
: fconstant     ( "name" -- ) ( F: r -- )  f>bits bits-constant ;

: fvalue, ( xt -- )  created, postpone f@ ;
: fvalue  ( "name" -- ) ( F: r -- )  f>bits holder  ['] fvalue, compiled-by ;

:noname ( xt -- ) ( F: r -- )  >body ['] f! access ;  ' fvalue, assigns

: fvariable ( "name" -- )  create  falign here last-xt cell+ !  0 , 0 , ;

$54442D18 $400921FB bits-constant pi

public floats float+ faligned falign ffield: df@ df! dfloats dfloat+ dfaligned dfalign dffield:
public sfloats sfloat+ sfaligned sfalign sffield: f, fliteral fconstant fvalue fvariable pi
