\ T{ code -> expected }T aborts if the two sides leave different stacks.
\ #TESTS counts the tests that passed.

variable #tests
variable start-depth
variable #results
create results 64 cells allot

: produced ( -- n )  depth start-depth @ - ;

: t{ ( -- )  depth start-depth ! ;

: -> ( i*x -- )
   produced  dup 65 u< 0= abort" the code took or left too many items"
   dup #results !  0 ?do  results i cells + !  loop ;

: }t ( i*x -- )
   produced #results @ <> abort" wrong number of results"
   #results @ 0 ?do  results i cells + @ <> abort" wrong result"  loop
   1 #tests +! ;

: testing ( "text" -- )  postpone \ ;
