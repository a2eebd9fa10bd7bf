\ Defining words. A word with a body is laid out as
\    compiler | xt: instructions | address of the body | spare | body
\ so that TO, IS and ! write to data only, never to code.

: :noname ( -- xt colon-sys )  false start-code  this-xt @ -rot ;

\ Start a word whose first instruction pushes the cell after it; ops follow.
: pushing ( ops compiler -- )  ,  8 lshift #literal or , ;
: pusher  ( ops compiler "name" -- )  header pushing ;

\ A body is aligned for a float, which programs written for Gforth take for granted.
: bodied ( spare ops compiler "name" -- )
   header  here 4 and if  0 ,  cell last @ >xt +!  then  pushing  here 8 + ,  ,  reveal ;

: >body ( xt -- addr )  12 + ; inline 1 takes

: constant ( x "name" -- )  #exit ['] constant, pusher  ,  reveal ; 1 takes
: create   ( "name" -- )    0 #exit ['] created, bodied ;
: variable ( "name" -- )    create 0 , ;
: buffer:  ( u "name" -- )  create allot ; 1 takes

: does, ( xt -- )  dup created,  8 + @ call, ;

: (does>) ( code -- )
   last-xt >compiler @  dup ['] created, <>  swap ['] does, <>  and if -31 throw then
   last-xt 8 + !
   #branch 8 lshift #literal or last-xt !
   ['] does, compiled-by ;

\ End this part of a definition by passing xt the address of the next part.
: split-definition ( colon-sys xt -- colon-sys )
   >r dup colon-tag ?tag
   land pack-queue  0 #literal long,  here cell-
   r> compile, exit, end-scope  0 #declared !  label swap ! ;

: does> ( colon-sys -- colon-sys | -- colon-sys )
   state @ if ['] (does>) split-definition else  false start-code  this-xt @ (does>)  then ; dual

: value, ( xt -- )  created, postpone @ ;
: value  ( x "name" -- )  0  #exit 8 lshift ['] @ c@ or  ['] value, bodied  , ; 1 takes

: unset  ( -- )     -301 throw ;
: defer, ( xt -- )  created, postpone @execute ;
: defer  ( "name" -- )  #exit #@execute ['] defer, bodied  ['] unset , ;

\ The body of xt, which must be the kind of word that this compiler compiles.
: kind>body ( xt compiler -- addr )  over >compiler @ <> if -32 throw then  >body ;
: defer>body ( xt -- addr )  ['] defer, kind>body ;

\ Apply xt to addr now or, when compiling, later.
: access ( i*x addr xt -- j*x )  state @ if swap lit, compile, else execute then ;

\ How TO assigns: a list of a link, a word's compiler and an xt ( i*x xt -- ).
variable assigners
: assigns ( xt compiler -- )  align here  assigners @ ,  assigners !  , , ;

: assign ( i*x xt -- )
   assigners begin @ dup while
      over >compiler @ over cell+ @ = if  8 + @execute exit  then
   repeat -32 throw ;

: to ( i*x "name" -- )  ' assign ; dual
: is ( xt "name" -- )   ' assign ; dual 1 takes

:noname ( x xt -- )  state @ 0= if depth 2 < if underflow then then  >body ['] ! access ;
dup ' value, assigns  ' defer, assigns

: action-of ( "name" -- xt )  ' defer>body ['] @ access ; dual
: defer@    ( xt1 -- xt2 )    defer>body @ ; 1 takes
: defer!    ( xt2 xt1 -- )    defer>body ! ; 2 takes

: 2variable ( "name" -- )  create 0 , 0 , ;
