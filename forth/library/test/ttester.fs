\ T{ code -> expected }T reports the line if the two sides leave different cells or
\ floats. Cells and floats are compared exactly, unless SET-NEAR allows floats a margin.

variable verbose
variable error-xt
: error  ( addr u -- )  error-xt perform ;
: error1 ( addr u -- )  type source type cr ;
' error1 error-xt !

fvariable rel-near  1e-12 rel-near f!
fvariable abs-near  0e abs-near f!
true value exact?
: set-exact ( -- )  true to exact? ;
: set-near  ( -- )  false to exact? ;

get-current  wordlist dup >order set-current

64 constant most
variable cells-before   variable #cells    create got-cells  most cells allot
variable floats-before  variable #floats   falign here most floats allot constant got-floats

: new-cells  ( -- n )  depth cells-before @ - ;
: new-floats ( -- n )  fdepth floats-before @ - ;

: agree? { f: a f: b -- flag }
   a b 0e f~  exact? 0= if  a b abs-near f@ f~ or  a b rel-near f@ fnegate f~ or  then ;

: restore-depths ( i*x -- j*x )
   begin new-cells 0> while drop repeat     begin new-cells 0< while 0 repeat
   begin new-floats 0> while fdrop repeat   begin new-floats 0< while 0e repeat ;

set-current

: t{ ( -- )  depth cells-before !  fdepth floats-before ! ;

: -> ( i*x -- )
   new-cells #cells !  new-floats #floats !
   #cells @ #floats @ max most > abort" a test left more than 64 results"
   #cells @ 0 +do  got-cells i th !  loop
   #floats @ 0 +do  got-floats i floats + f!  loop  restore-depths ;

: }t ( i*x -- )
   new-cells #cells @ <> { miscounted }
   miscounted new-floats #floats @ <> or if
      restore-depths s" WRONG NUMBER OF RESULTS: " error exit
   then
   true  #cells @ 0 +do  swap got-cells i th @ = and  loop
   #floats @ 0 +do  got-floats i floats + f@ agree? and  loop
   0= if s" INCORRECT RESULT: " error then ;

synonym r}t }t    synonym rr}t }t   synonym rrr}t }t
synonym x}t }t    synonym rx}t }t   synonym xr}t }t

: testing ( "text" -- )  verbose @ if source type cr then  postpone \ ;

previous
