\ The Locals word set. Locals live on the return stack, and the compiler knows
\ how far down each is (see R-DEPTH), so they work in loops and between >R and R>.

\ An entry is the R-DEPTH at which the local was pushed, then its counted name.
64 constant locals-limit
260 constant /local
locals-limit /local * carve value local-table   \ the image itself needs one too

: local-entry ( u -- addr )  /local * local-table + ;

: declare ( addr u -- )
   #locals @ locals-limit = if -308 throw then
   dup 255 u> if -19 throw then
   #locals @ local-entry cell+ place  1 #locals +! ;

: bind ( u -- )  postpone >r  r-depth @ swap local-entry ! ;

\ Every local is found as the word THE-LOCAL, which stands for this entry.
variable found-local

: local-offset ( -- u )  r-depth @ found-local @ @ - $7FF and cells ;
: local-address, ( -- )  postpone rp@  local-offset lit,  postpone + ;

: local, ( xt -- )  drop  local-offset if local-address, postpone @ else postpone r@ then ;

: the-local ( -- )  -14 throw ; compile-only  ' local, compiled-by
latest @ constant local-name

:noname ( xt -- )  drop  state @ 0= if -14 throw then  local-address, postpone ! ;  ' local, assigns

: find-local ( addr u -- nt | 0 )
   #locals @ begin dup while 1-
      3dup local-entry cell+ count same-name? if
         local-entry found-local !  2drop local-name exit
      then
   repeat nip nip ;

:noname ( addr u -- nt | 0 )
   #locals @ if  2dup find-local ?dup if nip nip exit then  then  find-in-order ;
'find-name !

: (local) ( addr u -- )  dup if  declare  #locals @ 1- bind  else 2drop then ; compile-only

\ A list of locals may run over several lines.
: listed-name ( "name" -- addr u )
   begin parse-name dup 0= while
      2drop  refill 0= if -309 throw then
   repeat  2dup s" \" same-name? if 2drop postpone \ recurse then ;

: locals| ( "names" -- )
   begin listed-name 2dup s" |" same-name? 0= while (local) repeat 2drop ; directive

2variable closer   \ the word that ends the list being read

: closer?  ( addr u -- flag )  closer 2@ same-name? ;
: comment? ( addr u -- flag )  s" --" same-name? ;
: ends?    ( addr u -- flag )  2dup closer? -rot comment? or ;

: arguments ( "names" -- addr u )
   #locals @ >r
   begin listed-name  2dup ends? 0= while  2dup s" |" same-name? 0= while  declare  repeat then
   #locals @ begin dup r@ > while  1- dup bind  repeat drop rdrop ;

: temporaries ( "names" -- addr u )
   begin listed-name  2dup ends? 0= while  0 lit, (local)  repeat ;

: local-list ( addr u "names" -- )
   closer 2!  arguments
   2dup ends? 0= if 2drop temporaries then
   begin closer? 0= while listed-name repeat ;

: {: ( "args | values -- comment :}" -- )  s" :}" local-list ; directive
: {  ( "args | values -- comment }" -- )   s" }" local-list ; directive
