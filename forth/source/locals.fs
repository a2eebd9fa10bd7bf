\ The Locals word set. Locals live on the return stack, and the compiler knows
\ how far down each is (see R-DEPTH), so they work in loops and between >R and R>.

\ The names lie end to end after the table.
: /local-names ( -- u )  line-limit 4 * locals-limit 256 * min ;
: local-names  ( -- addr )  locals-limit 1+ local-entry ;
: place-locals ( -- )  locals-limit /local * /local-names + carve local-table ! ;
place-locals   \ the image itself needs them too

: keep-name ( addr u -- addr' u )
   #declared @ if #declared @ local-entry local.name 2@ + else local-names then  swap
   2dup + local-names - /local-names > if -308 throw then  2dup 2>r move 2r> ;

\ A type is the nt that its locals are found as, their size in cells, and either 0
\ or the xt ( addr -- ) that stores a value that is not on the data stack.
: type-size   ( type -- u )       cell+ @ ;
: type-storer ( type -- xt | 0 )  8 + @ ;

: declare ( addr u type -- )
   #declared @ locals-limit = if -308 throw then
   over 255 u> if -19 throw then
   -rot keep-name rot  1 #declared +!  #declared @ local-entry >r
   r@ local.type !  r@ local.name 2!
   in-scope @ r> local.outer !  #declared @ in-scope ! ;

\ Each local is found as the word of its type, which stands for this entry.
variable found-local

: local-offset ( -- u )  r-depth @ found-local @ local.depth @ - $7FF and cells ;
: local-address, ( -- )  postpone rp@  local-offset lit,  postpone + ;

\ Move u cells to the return stack, under any loop's parameters and the like.
: push-cells ( u -- )
   above-locals  dup if buried on then  2dup lift  begin dup while 1-  2dup + lit, postpone roll postpone >r  repeat
   drop lower  #locals +! ;

: zeros, ( u -- )  0 ?do 0 lit, loop ;

\ Give a local its place, and a value from the stack or else 0.
: bind ( valued? scope -- )
   local-entry dup found-local !  local.type @ >r
   dup 0= r@ type-storer or if r@ type-size zeros, then
   r@ type-size push-cells  r-depth @ above-locals - found-local @ local.depth !
   r> type-storer and ?dup if local-address, compile, then ;

\ Bind the locals that were declared since that scope, the newest first.
: bind-since ( valued? scope -- )
   in-scope @ begin 2dup <> while  2 pick over bind  outer  repeat  2drop drop
   #locals @ in-scope @ if in-scope @ local-entry local.total ! else drop then ;

: interpreted-local ( -- )  -14 throw ;

\ Make a word for locals to be found as, and a type that holds it.
: local-type ( storer size compiler "name" -- )
   s" a local" header,  , ['] interpreted-local here jump-cell ,  reveal compile-only
   last @  create , , , ;

: local, ( xt -- )  drop  local-offset if local-address, postpone @ else postpone r@ then ;
0 1 ' local, local-type cell-local

: assign-local ( xt -- )  state @ 0= if -14 throw then  local-address, compile, ;
:noname ( xt -- )  drop ['] ! assign-local ;  ' local, assigns

: find-local ( addr u -- nt | 0 )
   in-scope @ begin dup while
      >r 2dup r@ local-entry local.name 2@ same-name? if
         2drop  r> local-entry dup found-local !  local.type @ @ exit
      then  r> outer
   repeat nip nip ;

:noname ( addr u -- nt | 0 )
   in-scope @ if  2dup find-local ?dup if nip nip exit then  then  find-in-order ;
'find-name !

: one-local ( valued? addr u type -- )  in-scope @ >r declare r> bind-since ;

: (local) ( addr u -- )  dup if  true -rot cell-local one-local  else 2drop then ; compile-only

\ A list of locals may run over several lines.
: listed-name ( "name" -- addr u )
   begin parse-name dup 0= while
      2drop  refill 0= if -309 throw then
   repeat  2dup s" \" same-name? if 2drop postpone \ recurse exit then
   2dup s" (" same-name? if 2drop postpone ( recurse then ;

: locals| ( "names" -- )
   begin listed-name 2dup s" |" same-name? 0= while (local) repeat 2drop ; directive

2variable closer   \ the word that ends the list being read

: closer?  ( addr u -- flag )  closer 2@ same-name? ;
: comment? ( addr u -- flag )  s" --" same-name? ;
: ends?    ( addr u -- flag )  2dup closer? -rot comment? or ;

\ The words that may come before a local's name. See common/typed-locals.fs.
wordlist constant local-types

: with-type ( addr u -- addr' u' type )
   2dup local-types find-name-in ?dup if  >r 2drop listed-name r> >xt @ execute  else cell-local then ;

: arguments ( "names" -- addr u )
   in-scope @ >r
   begin listed-name  2dup ends? 0= while  2dup s" |" same-name? 0= while  with-type declare  repeat then
   true r> bind-since ;

: temporaries ( "names" -- addr u )
   begin listed-name  2dup ends? 0= while  false -rot with-type one-local  repeat ;

: local-list ( addr u "names" -- )
   closer 2!  arguments
   2dup ends? 0= if 2drop temporaries then
   begin closer? 0= while listed-name repeat ;

: {: ( "args | values -- comment :}" -- )  s" :}" local-list ; directive
: {  ( "args | values -- comment }" -- )   s" }" local-list ; directive
