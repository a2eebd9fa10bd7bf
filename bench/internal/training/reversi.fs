\ Reversi, played by two alpha-beta searchers that deepen until their nodes run out.
\ The style: VALUEs, tables of execution tokens, macros, and THROW to abandon a search.

0 value checksum
: note ( x -- )  checksum 31 * + $FFFFFF and to checksum ;

1 value state-of-dice
: dice ( -- u )  state-of-dice 75 * 74 + 65537 mod  dup to state-of-dice ;

\ Macros

: ?return ( flag -- )  postpone if postpone exit postpone then ; immediate
: 0return ( x -- )  postpone 0= postpone ?return ; immediate
: bump ( "value" -- )
   >in @  ' compile,  postpone 1+  >in !  postpone to ; immediate
: each-square ( -- )  89 postpone literal  11 postpone literal  postpone do ; immediate
: next-square ( -- )  postpone loop ; immediate

\ The board has a border, so that a ray stops by itself.

0 constant vacant   1 constant dark   2 constant light   3 constant border
create board 100 cells allot
: square ( sq -- addr )  cells board + ;
: disc@ ( sq -- disc )  square @ ;
: disc! ( disc sq -- )  square ! ;
: vacant? ( sq -- flag )  disc@ vacant = ;
: row ( sq -- n )  10 / ;
: column ( sq -- n )  10 mod ;
: inside? ( sq -- flag )  dup row 1 9 within  swap column 1 9 within and ;

dark value mover   light value waiter
0 value ply   0 value zobrist   0 value empties
0 value balance  \ the weights of the mover's discs less the waiter's

create keys 300 cells allot
: key-of ( disc sq -- x )  3 * + cells keys + @ ;
: make-keys ( -- )  300 0 do  dice 8 lshift dice xor  keys i cells + !  loop ;
: toggle-key ( disc sq -- )  key-of zobrist xor to zobrist ;

create quarter
   60 , -9 , 8 , 4 ,   -9 , -20 , -2 , -1 ,   8 , -2 , 3 , 1 ,   4 , -1 , 1 , 0 ,
create weights 100 cells allot
: fold ( 1..8 -- 0..3 )  dup 4 > if  8 swap -  else  1-  then ;
: weight ( sq -- n )  cells weights + @ ;
: make-weights ( -- )
   each-square
      i inside? if  i row fold 4 * i column fold + cells quarter + @  else  0  then
      weights i cells + !
   next-square ;

: change-sides ( -- )
   mover waiter to mover to waiter
   balance negate to balance  zobrist $5A5A5 xor to zobrist ;

\ Every change of the board goes on a trail, from which it is undone.

create trail 4000 cells allot
trail value trail-top
: >trail ( x -- )  trail-top !  trail-top cell+ to trail-top ;
: trail> ( -- x )  trail-top 1 cells - dup to trail-top @ ;

: flip ( sq -- )
   dup >trail  waiter over toggle-key  mover over toggle-key
   dup weight 2* balance + to balance  mover swap disc! ;
: drop-disc ( sq -- )
   mover over toggle-key  dup weight balance + to balance  mover swap disc!
   empties 1- to empties ;

\ One word for each direction, with the step compiled in.

: step, ( step -- )  postpone literal postpone + ;
: bracket, ( step -- )  \ ( sq -- flag )
   >r  r@ step,  postpone dup postpone disc@ postpone waiter postpone <>
   postpone if  postpone drop postpone false postpone exit  postpone then
   postpone begin
      r> step,  postpone dup postpone disc@ postpone waiter postpone <>
   postpone until
   postpone disc@ postpone mover postpone = ;
: turn, ( step -- )  \ ( sq -- )
   >r postpone begin
      r> step,  postpone dup postpone disc@ postpone waiter postpone =
   postpone while  postpone dup postpone flip
   postpone repeat  postpone drop ;

create steps  -11 , -10 , -9 , -1 , 1 , 9 , 10 , 11 ,
create brackets 8 cells allot
create turns 8 cells allot
: step-of ( direction -- step )  cells steps + @ ;
: generate ( -- )
   8 0 do
      :noname  i step-of bracket,  postpone ;  brackets i cells + !
      :noname  i step-of turn,  postpone ;  turns i cells + !
   loop ;
generate

: brackets? ( sq direction -- flag )  cells brackets + @ execute ;
: turn ( sq direction -- )  cells turns + @ execute ;

: legal? ( sq -- flag )
   dup vacant? 0= if  drop false exit  then
   8 0 do  dup i brackets? if  drop true unloop exit  then  loop  drop false ;

: save ( -- )  zobrist >trail  balance >trail  0 >trail ;
: play ( sq -- )
   save
   8 0 do  dup i brackets? if  dup i turn  then  loop
   dup drop-disc >trail  change-sides  bump ply ;
: take-back ( -- )
   change-sides  ply 1- to ply  bump empties
   vacant trail> disc!
   begin  trail> ?dup while  waiter swap disc!  repeat
   trail> to balance  trail> to zobrist ;

: set-up ( -- )
   100 0 do  i inside? if vacant else border then  i disc!  loop
   light 44 disc!  dark 45 disc!  dark 54 disc!  light 55 disc!
   dark to mover  light to waiter  60 to empties
   0 to zobrist  0 to balance  0 to ply  trail to trail-top ;

\ Evaluation: a table of terms for each phase of the game.

: count-discs ( disc -- n )  0 each-square  over i disc@ = -  next-square nip ;
: material ( -- n )  mover count-discs  waiter count-discs - ;
: owner ( sq -- -1|0|1 )
   disc@ case
      mover of  1  endof
      waiter of  -1  endof
      0 swap
   endcase ;
: corners ( -- n )  11 owner 18 owner + 81 owner + 88 owner +  25 * ;
: centre ( -- n )  44 owner 45 owner + 54 owner + 55 owner +  2* ;
: anchored ( sq step -- n )
   over owner dup 0= if  nip nip exit  then  >r
   0 -rot  begin  over owner r@ = while  rot r@ + -rot  tuck + swap  repeat
   2drop r> drop ;
: edges ( -- n )
   11 1 anchored  11 10 anchored +  88 -1 anchored +  88 -10 anchored +  6 * ;
: parity ( -- n )  empties 1 and if 3 else -3 then ;
: position ( -- n )  balance ;

create opening  ' position , ' centre , 0 ,
create middle   ' position , ' corners , ' parity , 0 ,
create ending   ' position , ' edges , ' corners , ' parity , 0 ,
create phases   ending , middle , opening , opening ,
: terms ( -- addr )  empties 20 / cells phases + @ ;
: judge ( -- n )
   0 terms begin  dup @ ?dup while  swap >r execute + r> cell+  repeat drop ;

\ Lists of moves, ordered by the table's move and by history.

create successes 100 cells allot
create moves 2000 cells allot
moves value moves-top
0 value hint
: merit ( sq -- n )
   dup hint = if  drop 100000 exit  then
   dup cells successes + @  swap weight + ;
: add-move ( sq -- )  dup merit moves-top 2!  moves-top 2 cells + to moves-top ;
: list-moves ( -- end start )
   moves-top  each-square
      i vacant? if  i legal? if  i add-move  then then
   next-square  moves-top swap ;
: exchange ( a b -- )  2dup 2>r  2@ rot 2@  r> 2!  r> 2! ;
: best-first ( addr -- sq )
   dup  moves-top over ?do
      i @ over @ > if  drop i  then
   2 cells +loop
   over exchange  cell+ @ ;

1024 constant #slots
create slots #slots 2* cells allot
: slot ( -- addr )  zobrist #slots 1- and 2* cells slots + ;
: recall ( -- )  slot 2@ zobrist = and to hint ;
: remember ( sq -- )  zobrist slot 2! ;

\ The search

30000 constant infinity
77 constant out-of-time
0 value nodes   0 value allowance
0 value alpha   0 value beta   0 value draft   0 value choice
: tick ( -- )  bump nodes  nodes allowance > out-of-time and throw ;
: reward ( sq -- )  draft dup * swap cells successes + +! ;
: improve ( sq score -- )
   dup alpha > if
      to alpha  dup remember  dup reward
      ply 0= if  dup to choice  then
   else drop then drop ;

defer search-node
: descend ( -- score )
   alpha beta draft >r 2>r
   alpha negate beta negate to alpha to beta  draft 1- to draft
   search-node negate
   2r> to beta to alpha  r> to draft ;
: try-move ( sq -- )  dup play descend take-back  improve ;
: pass ( -- score )  change-sides bump ply  descend  ply 1- to ply change-sides ;
:noname ( -- score )
   tick
   empties 0= if  material 100 * exit  then
   draft 0= if  judge exit  then
   recall list-moves  2dup = if  2drop pass exit  then
   tuck do
      i best-first try-move
      alpha beta < 0= if leave then
   2 cells +loop
   to moves-top  alpha ; is search-node

: search-to ( draft -- )
   to draft  infinity negate to alpha  infinity to beta  search-node note ;
: deepen ( -- )  20 1 do  i search-to  loop ;

create kept-board 100 cells allot
: think ( -- sq )
   0 to nodes  0 to choice  0 to ply  moves to moves-top  trail to trail-top
   board kept-board 100 cells move
   mover waiter zobrist balance empties
   ['] deepen catch  dup out-of-time <> and throw
   to empties to balance to zobrist to waiter to mover
   kept-board board 100 cells move  choice ;

: can-move? ( -- flag )
   each-square  i legal? if  true unloop exit  then  next-square false ;
: age ( -- )  successes 100 cells bounds do  i @ 2/ i !  1 cells +loop ;
: take-turn ( -- )
   can-move? 0= if  change-sides exit  then
   age think  dup note  ?dup 0return  play ;

: game ( -- )
   set-up  successes 100 cells erase  slots #slots 2* cells erase
   60 0 do  take-turn  loop  material note ;

: rounds ( n -- checksum )
   0 to checksum  1 to state-of-dice  make-weights
   0 ?do  make-keys  dice 8 mod 80 + to allowance  game  loop  checksum ;
: main ( -- checksum )  1 rounds ;
