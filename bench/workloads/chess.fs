\ A chess program: a 0x88 board with piece lists, a tapered evaluation, and a principal-variation search with
\ quiescence, null moves and a transposition table. It is classical Forth: short words, the stack, and no locals.
\ A round sets up a position, plays two random moves, and thinks for a fixed number of nodes.
\ main returns a checksum of the moves and scores that it found. self-test throws if a known answer is wrong.

\ Tables

: cell-table ( n "name" -- )  create cells allot  does> ( i -- addr )  swap cells + ;
: byte-table ( n "name" -- )  create allot align  does> ( i -- addr )  + ;
: constants ( "name" -- )  create  does> ( i -- x )  swap cells + @ ;
: actions ( "name" -- )  create  does> ( i*x i -- j*x )  swap cells + @ execute ;
: enumerate ( n "name" -- n+1 )  dup constant 1+ ;

: bit ( n -- mask )  1 swap lshift ;
: flip-bits ( mask addr -- )  tuck @ xor swap ! ;
: set-bits ( mask addr -- )  tuck @ or swap ! ;
: negate! ( addr -- )  dup @ negate swap ! ;
: extent ( addr u -- end start )  over + swap ;
: wipe ( addr n -- )  cells extent ?do  0 i !  1 cells +loop ;
: divide ( n u -- n' )  over abs swap /  swap 0< if negate then ;  \ towards zero on every system

\ Random numbers, the same in 32-bit and 64-bit cells

variable seed
: stir ( x shifted -- x' )  xor $FFFFFFFF and ;
: random-bits ( -- u )  seed @  dup 13 lshift stir  dup 17 rshift stir  dup 5 lshift stir  dup seed !  2 rshift ;
: choose ( n -- 0..n-1 )  random-bits swap mod ;
: randomize ( n -- )  7919 * 88675123 + seed !  4 0 do  random-bits drop  loop ;

\ Pieces

0 constant white   1 constant black
1 enumerate pawn  enumerate knight  enumerate bishop  enumerate rook  enumerate queen  enumerate king  drop
14 constant #pieces

: piece ( kind colour -- piece )  swap 2* + ;
: kind-of ( piece -- kind )  2/ ;
: colour-of ( piece -- colour )  1 and ;
: opponent ( colour -- colour' )  1 xor ;

constants worth        0 , 100 , 320 , 330 , 500 , 950 , 2000 ,
constants phase-share  0 , 0 , 1 , 1 , 2 , 4 , 0 ,
24 constant full-phase

variable side
: us ( -- colour )  side @ ;
: them ( -- colour )  side @ opponent ;
: ours ( kind -- piece )  us piece ;
: theirs ( kind -- piece )  them piece ;
: change-side ( -- )  them side ! ;

\ Squares. A step off the board sets a bit of $88.

$88 constant nowhere
: square ( file rank -- sq )  4 lshift + ;
: file-of ( sq -- file )  7 and ;
: rank-of ( sq -- rank )  4 rshift ;
: on-board? ( sq -- flag )  $88 and 0= ;
: nth-square ( 0..63 -- sq )  dup 56 and + ;
: seen-by ( sq colour -- sq' )  if  $70 xor  then ;
: our-view ( sq -- sq' )  us seen-by ;
: progress ( sq -- rank )  our-view rank-of ;
: forward ( -- step )  us if -16 else 16 then ;
: in-front ( sq -- sq' )  forward + ;
: behind ( sq -- sq' )  forward - ;
: shade ( sq -- 0|1 )  dup rank-of + 1 and ;
: files-apart ( sq1 sq2 -- n )  file-of swap file-of - abs ;
: ranks-apart ( sq1 sq2 -- n )  rank-of swap rank-of - abs ;
: distance ( sq1 sq2 -- n )  2dup files-apart >r  ranks-apart r> max ;
: inset ( 0..7 -- 0..3 )  7 over - min ;
: centrality ( sq -- 0..6 )  dup file-of inset  swap rank-of inset + ;

: directions ( step1 .. stepn n "name" -- )
   create  dup cells ,  0 do , loop  does> ( -- end start )  dup cell+ swap @ extent ;
-33 -31 -18 -14 14 18 31 33  8 directions jumps
-17 -15 15 17                4 directions diagonals
-16 -1 1 16                  4 directions straights
-17 -16 -15 -1 1 15 16 17    8 directions compass

\ The board, and a roster of the squares that each colour holds

create board  128 allot
create rosters  32 allot
128 byte-table roster-place
2 cell-table headcount
2 cell-table throne
#pieces cell-table census

: piece@ ( sq -- piece )  board + c@ ;
: piece! ( piece sq -- )  board + c! ;
: kind@ ( sq -- kind )  piece@ kind-of ;
: vacant? ( sq -- flag )  board + c@ 0= ;
: holds? ( sq piece -- flag )  over on-board? if  swap piece@ =  else  2drop false  then ;
: enemy? ( sq -- flag )  piece@ dup if  colour-of us <>  then ;
: our-king ( -- sq )  us throne @ ;
: their-king ( -- sq )  them throne @ ;
: we-have ( kind -- n )  ours census @ ;

: roster ( colour -- addr )  4 lshift rosters + ;
: army ( colour -- end start )  dup roster  swap headcount @ extent ;
: post ( sq place -- )  2dup rosters + c!  swap roster-place c! ;
: first-gap ( colour -- place )  dup headcount @  swap 4 lshift + ;
: enlist ( sq colour -- )  tuck first-gap post  1 swap headcount +! ;
: discharge ( sq colour -- )  -1 over headcount +!  first-gap rosters + c@  swap roster-place c@ post ;

\ What is kept up to date as pieces move: hash keys, pawn files, and the worth of each piece on its square

#pieces 128 * constant #placings
#placings cell-table placing-key
#placings cell-table early-worth
#placings cell-table late-worth
16 cell-table rights-key
variable side-key

variable board-key   variable pawn-key   variable phase
variable early-balance   variable late-balance  \ for White, in the opening and in the ending
20 cell-table pawn-files  \ a mask of ranks for each colour and file, with an empty file at either edge

: placing ( piece sq -- i )  swap 7 lshift + ;
: pawn-file ( file colour -- addr )  10 * + 1+ pawn-files ;
: toggle-key ( piece sq -- )  placing placing-key @ board-key flip-bits ;
: toggle-pawn ( piece sq -- )
   2dup placing placing-key @ pawn-key flip-bits
   dup rank-of bit swap file-of  rot colour-of pawn-file flip-bits ;
: toggle ( piece sq -- )
   2dup toggle-key
   over kind-of case
      pawn of  toggle-pawn  endof
      king of  swap colour-of throne !  endof
      nip nip
   endcase ;
: credit ( piece sq -- )  placing  dup early-worth @ early-balance +!  late-worth @ late-balance +! ;
: debit ( piece sq -- )  placing  dup early-worth @ negate early-balance +!  late-worth @ negate late-balance +! ;
: count-piece ( piece n -- )  2dup swap census +!  swap kind-of phase-share * phase +! ;

: arrive ( piece sq -- )  2dup piece!  2dup toggle  credit ;
: depart ( sq -- piece )  dup piece@ swap  0 over piece!  2dup toggle  over swap debit ;
: put-piece ( piece sq -- )  2dup arrive  over colour-of enlist  1 count-piece ;
: lift-piece ( sq -- )  dup depart  tuck colour-of discharge  -1 count-piece ;
: shift-piece ( from to -- )  2dup swap roster-place c@ post  swap depart swap arrive ;
: replace-piece ( kind sq -- )  dup lift-piece  swap ours swap put-piece ;

: early-bonus ( sq kind -- n )
   case
      pawn of  dup rank-of 1-  swap file-of inset dup * 1+ *  endof
      knight of  centrality 8 * 24 -  endof
      bishop of  dup centrality 4 *  swap rank-of 0= if 12 - then  endof
      rook of  file-of inset 3 *  endof
      queen of  centrality  endof
      king of  dup rank-of -25 *  swap file-of inset 1- abs 12 * -  endof
   endcase ;
constants late-centring  0 , 0 , 6 , 4 , 1 , 4 , 9 ,
: late-bonus ( sq kind -- n )  dup pawn = if  drop rank-of 6 *  else  late-centring swap centrality *  then ;
: for-white ( n colour -- n' )  if negate then ;
: appraise ( piece sq xt -- n )
   >r  over colour-of seen-by  over kind-of tuck r> execute  swap worth +  swap colour-of for-white ;
: prepare-placing ( piece sq -- )
   2dup placing >r  random-bits r@ placing-key !
   2dup ['] early-bonus appraise r@ early-worth !  ['] late-bonus appraise r> late-worth ! ;
: prepare-placings ( -- )  #pieces 2 do  64 0 do  j i nth-square prepare-placing  loop loop ;
: prepare-keys ( -- )  random-bits side-key !  16 0 do  random-bits i rights-key !  loop ;
1 randomize  prepare-placings  prepare-keys

\ Attacks. The difference of two squares tells which pieces could span it, and by which step.

239 cell-table spanners
239 cell-table heading
: gap-index ( difference -- i )  119 + ;
: both-colours ( kind -- mask )  white piece 3 swap lshift ;
: note-span ( mask step n -- )  over * gap-index  tuck heading !  spanners set-bits ;
: note-steps ( kind end start -- )  do  dup both-colours i @ 1 note-span  1 cells +loop drop ;
: note-rays ( kind end start -- )  do  8 1 do  dup both-colours j @ i note-span  loop  1 cells +loop drop ;
: note-pawn ( colour step -- )  >r  pawn swap piece bit  dup r@ 1- 1 note-span  r> 1+ 1 note-span ;
0 spanners 239 wipe
knight jumps note-steps  king compass note-steps  white 16 note-pawn  black -16 note-pawn
bishop diagonals note-rays  rook straights note-rays  queen compass note-rays

: lined-up? ( from to -- x )  over - gap-index spanners @  swap piece@ rshift 1 and ;
: step-towards ( from to -- step )  swap - gap-index heading @ ;
: clear-path? ( from to -- flag )
   2dup step-towards >r  swap
   begin  r@ +  2dup <>  over vacant? and 0= until  r> drop = ;
: attacks? ( from to -- flag )  2dup lined-up? if  clear-path?  else  2drop false  then ;
: attacked? ( sq colour -- flag )  army ?do  i c@ over attacks? if  drop true unloop exit  then  loop  drop false ;
: safe? ( sq -- flag )  them attacked? 0= ;
: in-check? ( -- flag )  our-king them attacked? ;
: king-exposed? ( -- flag )  their-king us attacked? ;

\ A move is two squares and a style. The styles of promotion follow the order of the kinds.

0 enumerate plain  enumerate double-step  enumerate en-passant  enumerate castling  constant promoting
: >move ( from to style -- move )  7 lshift + 7 lshift + ;
: origin ( move -- sq )  127 and ;
: target ( move -- sq )  7 rshift 127 and ;
: style ( move -- style )  14 rshift ;
: squares ( move -- from to )  dup origin swap target ;
: promoting-to ( kind -- style )  knight - promoting + ;
: new-kind ( move -- kind )  style promoting - knight + ;
: promotion? ( move -- flag )  style promoting < 0= ;
: mover ( move -- kind )  origin kind@ ;
: prey ( move -- kind | 0 )  dup style en-passant = if  drop pawn  else  target kind@  then ;
: tactical? ( move -- flag )  dup prey 0<>  swap promotion? or ;

\ The game's history holds what a move cannot give back, once for each move played.

64 constant max-height
variable height
: remembered ( "name" -- )  create max-height cells allot  does> ( -- addr )  height @ cells + ;
remembered rights   remembered passing-square   remembered quiet-moves
remembered last-move   remembered captive   remembered past-key

: position-key ( -- key )
   board-key @  rights @ rights-key @ xor  passing-square @ 40503 * xor  us if  side-key @ xor  then ;
: push-history ( move -- )
   position-key past-key !  rights @ quiet-moves @  1 height +!
   1+ quiet-moves !  rights !  last-move !  nowhere passing-square !  0 captive ! ;
: pop-history ( -- )  -1 height +! ;
: irreversible ( -- )  0 quiet-moves ! ;
: key-before ( n -- key )  cells past-key swap - @ ;
: repeated? ( -- flag )
   quiet-moves @ height @ min 1+  2 begin  2dup > while
      dup key-before position-key = if  2drop true exit  then  2 +
   repeat  2drop false ;

\ Making and unmaking moves

1 constant short-side   2 constant long-side
: our-right ( wing -- mask )  us 2* lshift ;
: rights-lost ( sq -- mask )
   case  $00 of 2 endof  $04 of 3 endof  $07 of 1 endof  $70 of 8 endof  $74 of 12 endof  $77 of 4 endof  0 swap
   endcase ;
: revoke-rights ( move -- )
   rights @ if  squares rights-lost swap rights-lost or invert  rights @ and rights !  else drop then ;
: rook-squares ( king-to -- from to )  dup file-of 6 = if  dup 1+ swap 1-  else  dup 2 - swap 1+  then ;

: capture ( sq -- )  dup piece@ captive !  lift-piece  irreversible ;
: clear-target ( move -- )  target dup vacant? if drop else capture then ;
: make-plain ( move -- )  dup clear-target  dup mover pawn = if irreversible then  squares shift-piece ;
: make-double ( move -- )  dup make-plain  target behind passing-square ! ;
: make-passing ( move -- )  dup target behind capture  squares shift-piece ;
: make-castling ( move -- )  dup squares shift-piece  target rook-squares shift-piece ;
: make-promotion ( move -- )  dup make-plain  dup new-kind swap target replace-piece ;
: make-move ( move -- )
   dup push-history  dup revoke-rights
   dup style case
      plain of  make-plain  endof
      double-step of  make-double  endof
      en-passant of  make-passing  endof
      castling of  make-castling  endof
      swap make-promotion
   endcase  change-side ;

: release ( sq -- )  captive @ if  captive @ swap put-piece  else drop then ;
: retreat ( move -- )  squares swap shift-piece ;
: unmake-plain ( move -- )  dup retreat  target release ;
: unmake-passing ( move -- )  dup retreat  target behind release ;
: unmake-castling ( move -- )  dup retreat  target rook-squares swap shift-piece ;
: unmake-promotion ( move -- )  pawn over target replace-piece  unmake-plain ;
: unmake-move ( -- )
   change-side  last-move @
   dup style case
      plain of  unmake-plain  endof
      double-step of  retreat  endof
      en-passant of  unmake-passing  endof
      castling of  unmake-castling  endof
      swap unmake-promotion
   endcase  pop-history ;

: made? ( move -- flag )  make-move  king-exposed? dup if unmake-move then  0= ;
: make-null ( -- )  0 push-history  irreversible  change-side ;
: unmake-null ( -- )  change-side  pop-history ;

\ Each node of the search has its own variables, and its own part of a stack of moves with their ranks.

32 constant max-ply
variable ply
: per-node ( "name" -- )  create max-ply cells allot  does> ( -- addr )  ply @ cells + ;
per-node list-start   per-node cursor

2 cells constant /entry
create move-stack  max-ply 128 * /entry * allot
variable list-end

: enter-node ( -- )  1 ply +!  list-end @  dup list-start !  cursor ! ;
: leave-node ( -- )  list-start @ list-end !  -1 ply +! ;
: listed ( -- end start )  list-end @ list-start @ ;
: #listed ( -- n )  listed - /entry / ;
: list-move ( move -- )  list-end @ !  /entry list-end +! ;
: moves-left? ( -- flag )  cursor @ list-end @ <> ;
: take-move ( -- move )  cursor @ @  /entry cursor +! ;

\ Generating moves. They may leave the king in check, which made? finds out.

variable source-square
defer offer-quiet ( to style -- )
: offer ( to style -- )  source-square @ rot rot >move list-move ;
: decline ( to style -- )  2drop ;
: offer-capture ( to -- )  dup enemy? if  plain offer  else drop then ;
: offer-square ( to -- )  dup vacant? if  plain offer-quiet  else offer-capture then ;

: step-move ( step -- )  source-square @ +  dup on-board? if offer-square else drop then ;
: ray-moves ( step -- )
   source-square @ begin  over +  dup on-board? while
      dup vacant? 0= if  nip offer-capture exit  then
      dup plain offer-quiet
   repeat 2drop ;
: steps ( end start -- )  do  i @ step-move  1 cells +loop ;
: rays ( end start -- )  do  i @ ray-moves  1 cells +loop ;

: last-rank? ( sq -- flag )  progress 7 = ;
: promotions ( to -- )  dup queen promoting-to offer  queen knight do  dup i promoting-to offer-quiet  loop drop ;
: double-push ( to -- )  in-front dup vacant? if  double-step offer-quiet  else drop then ;
: single-push ( to -- )  dup plain offer-quiet  dup progress 2 = if double-push else drop then ;
: pawn-push ( to -- )  dup vacant? 0= if drop exit then  dup last-rank? if promotions else single-push then ;
: pawn-takes ( to -- )  dup last-rank? if promotions else plain offer then ;
: pawn-capture ( to -- )
   dup on-board? 0= if drop exit then
   dup enemy? if pawn-takes exit then
   dup passing-square @ = if  en-passant offer  else drop then ;
: pawn-moves ( -- )  source-square @ in-front  dup 1- pawn-capture  dup 1+ pawn-capture  pawn-push ;
: knight-moves ( -- )  jumps steps ;
: bishop-moves ( -- )  diagonals rays ;
: rook-moves ( -- )  straights rays ;
: queen-moves ( -- )  compass rays ;
: king-moves ( -- )  compass steps ;
actions kind-moves
   ' abort ,  ' pawn-moves ,  ' knight-moves ,  ' bishop-moves ,  ' rook-moves ,  ' queen-moves ,  ' king-moves ,
: army-moves ( -- )  us army ?do  i c@  dup source-square !  kind@ kind-moves  loop ;

: may-castle? ( wing -- x )  our-right rights @ and ;
: corner ( step -- sq )  0< if $00 else $07 then our-view ;
: castle ( step -- )
   our-king over corner clear-path? 0= if drop exit then
   our-king over + safe?  in-check? 0= and if  2* our-king + castling offer  else drop then ;
: castling-moves ( -- )
   our-king source-square !  short-side may-castle? if 1 castle then  long-side may-castle? if -1 castle then ;

: all-moves ( -- )  ['] offer is offer-quiet  army-moves  castling-moves ;
: tactical-moves ( -- )  ['] decline is offer-quiet  army-moves ;

\ Evaluation. Each feature adds to two scores, for the opening and the ending, which the phase then blends.

variable early   variable late
: score+ ( early late -- )  late +!  early +! ;
: feature ( early late "name" -- )  create , ,  does> ( -- )  2@ score+ ;
: graded ( early late "name" -- )  create , ,  does> ( n -- )  2@ >r over * swap r> * score+ ;

-10 -20 feature doubled-pawn     -12 -16 feature isolated-pawn     -8 -10 feature backward-pawn
  7   9 feature supported-pawn     5   4 feature phalanx-pawn      22  12 feature knight-outpost
 30  45 feature bishop-pair       24  10 feature open-rook         11   7 feature half-open-rook
 18  28 feature seventh-rook      10   6 feature linked-rooks     -35 -10 feature trapped-rook
-25 -20 feature harassed-piece   -18   0 feature bare-king-file     8   3 feature tempo
  2   4 graded passed-pawn         0   5 graded escorted-pawn       3   8 graded free-runner
  4   4 graded knight-mobility     4   5 graded bishop-mobility     2   4 graded rook-mobility
  1   2 graded queen-mobility     -2  -4 graded hemmed-bishop       2   1 graded queen-nearness
 11   0 graded king-shelter       -6   0 graded pawn-storm          1   0 graded king-danger
 -7   0 graded early-queen

: turn-tables ( -- )  change-side  early negate!  late negate! ;
: both-sides ( xt -- )  dup >r execute turn-tables  r> execute turn-tables ;

\ Pawn structure, which changes seldom and so is cached

: our-pawns ( file -- ranks )  us pawn-file @ ;
: their-pawns ( file -- ranks )  them pawn-file @ ;
: our-neighbours ( sq -- ranks )  file-of  dup 1- our-pawns  swap 1+ our-pawns or ;
: their-neighbours ( sq -- ranks )  file-of  dup 1- their-pawns  swap 1+ their-pawns or ;
: ranks-ahead ( sq -- ranks )  rank-of bit  us if 1- else 2* negate then ;
: flanked? ( sq piece -- flag )  over 1- over holds? >r  swap 1+ swap holds? r> or ;
: pawn-guards? ( sq -- flag )  behind pawn ours flanked? ;
: pawn-threatens? ( sq -- flag )  in-front pawn theirs flanked? ;

: doubled? ( sq -- x )  dup file-of our-pawns  swap ranks-ahead and ;
: isolated? ( sq -- flag )  our-neighbours 0= ;
: unsupportable? ( sq -- flag )  dup our-neighbours  swap ranks-ahead invert and 0= ;
: backward? ( sq -- flag )  dup unsupportable? if  in-front pawn-threatens?  else  drop false  then ;
: unchallenged? ( sq -- flag )  dup their-neighbours  swap ranks-ahead and 0= ;
: unopposed? ( sq -- flag )  dup file-of their-pawns  swap ranks-ahead and 0= ;
: passed? ( sq -- flag )  dup unopposed? if  unchallenged?  else  drop false  then ;

: judge-weakness ( sq -- )
   dup doubled? if doubled-pawn then
   dup isolated? if  drop isolated-pawn  else  backward? if backward-pawn then  then ;
: judge-support ( sq -- )  dup pawn-guards? if supported-pawn then  pawn ours flanked? if phalanx-pawn then ;
: judge-advance ( sq -- )  dup passed? if  progress dup * passed-pawn  else drop then ;
: judge-pawn ( sq -- )  dup judge-weakness  dup judge-support  judge-advance ;
: our-pawn? ( sq -- flag )  kind@ pawn = ;
: judge-pawns ( -- )  us army ?do  i c@ our-pawn? if  i c@ judge-pawn  then  loop ;

128 constant #structures
#structures 3 * cell-table structures  \ a key and two scores
: structure-key ( -- key )  pawn-key @ 2* us + ;
: structure ( -- addr )  structure-key #structures 1- and 3 * structures ;
: learn-structure ( -- )
   0 early !  0 late !  ['] judge-pawns both-sides  structure-key structure !  early @ late @ structure cell+ 2! ;
: start-with-pawns ( -- )
   structure @ structure-key = if  structure cell+ 2@ late ! early !  else learn-structure then ;
: forget-structures ( -- )  0 structures #structures 3 * wipe ;

\ The pieces: their freedom, their posts, and their pressure on the other king

variable pressure   variable besiegers
: reachable? ( sq -- flag )  dup on-board? if  dup vacant? swap enemy? or  else  drop false  then ;
: ray-length ( sq step -- n )
   >r 0 swap begin  r@ +  dup on-board? while  dup vacant? while  swap 1+ swap  repeat
      enemy? -  else drop then  r> drop ;
: ray-freedom ( sq end start -- n )  0 rot rot do  over i @ ray-length +  1 cells +loop nip ;
: jump-freedom ( sq -- n )  0 jumps do  over i @ + reachable? -  1 cells +loop nip ;

: besiege ( sq weight -- )
   swap their-king distance 4 swap -  dup 0> if  * pressure +!  1 besiegers +!  else 2drop then ;
: judge-exposure ( sq -- )  pawn-threatens? if harassed-piece then ;
: outpost? ( sq -- flag )  dup progress 3 6 within if  dup pawn-guards? swap unchallenged? and  else drop false then ;
: count-ranks ( ranks -- n )  0 swap begin  dup while  dup 1- and  swap 1+ swap  repeat drop ;
: shade-ranks ( file shade -- ranks )  + 1 and if $AA else $55 then ;
: centre-pawns ( shade -- n )  0  6 2 do  over i swap shade-ranks  i our-pawns and count-ranks +  loop nip ;
: undeveloped? ( sq kind -- flag )  ours swap our-view swap holds? ;
: #undeveloped ( -- n )
   0  $01 knight undeveloped? -  $06 knight undeveloped? -  $02 bishop undeveloped? -  $05 bishop undeveloped? - ;
: first-along ( sq step -- sq' )  swap begin  over +  dup on-board? while  dup vacant? 0= until then nip ;
: linked? ( sq -- flag )  1 first-along rook ours holds? ;
: boxed-in? ( sq freedom -- flag )  3 < if  dup progress 0=  swap our-king distance 3 < and  else drop false then ;
: judge-file ( file -- )  dup our-pawns if drop exit then  their-pawns if half-open-rook else open-rook then ;
: king-race ( sq -- n )  dup their-king distance  swap our-king distance - ;

: judge-runner ( sq -- )
   dup progress 4 < if drop exit then  dup passed? 0= if drop exit then
   dup in-front  dup king-race escorted-pawn  vacant? if  progress free-runner  else drop then ;
: judge-knight ( sq -- )
   dup jump-freedom 4 - knight-mobility  dup outpost? if knight-outpost then  dup judge-exposure  2 besiege ;
: judge-bishop ( sq -- )
   dup diagonals ray-freedom 6 - bishop-mobility  dup shade centre-pawns hemmed-bishop  dup judge-exposure  2 besiege ;
: judge-rook-freedom ( sq -- )  dup straights ray-freedom  dup 6 - rook-mobility  boxed-in? if trapped-rook then ;
: judge-rook ( sq -- )
   dup judge-rook-freedom  dup file-of judge-file  dup progress 6 = if seventh-rook then
   dup linked? if linked-rooks then  dup judge-exposure  3 besiege ;
: judge-queen ( sq -- )
   dup compass ray-freedom 12 - queen-mobility  7 over their-king distance - queen-nearness
   dup progress 1 > if  #undeveloped early-queen  then  dup judge-exposure  5 besiege ;

: shield ( sq -- n )  dup pawn ours holds? if  drop 2  else  in-front pawn ours holds? 1 and  then ;
: stormed? ( sq -- flag )  in-front  dup pawn theirs holds?  swap in-front pawn theirs holds? or ;
: judge-cover ( sq -- )
   dup on-board? 0= if drop exit then
   dup shield king-shelter  dup stormed? if 2 pawn-storm then  file-of our-pawns 0= if bare-king-file then ;
: judge-king ( sq -- )
   queen theirs census @ if  in-front  dup 1- judge-cover  dup judge-cover  1+ judge-cover  else drop then ;
actions judge-kind
   ' abort ,  ' judge-runner ,  ' judge-knight ,  ' judge-bishop ,  ' judge-rook ,  ' judge-queen ,  ' judge-king ,

: judge-siege ( -- )  besiegers @ 1 > if  pressure @ besiegers @ * king-danger  then ;
: judge-pair ( -- )  bishop we-have 1 > if bishop-pair then ;
: judge-army ( -- )
   0 pressure !  0 besiegers !  us army ?do  i c@ dup kind@ judge-kind  loop  judge-siege  judge-pair ;

: add-material ( -- )  early-balance @ us for-white  late-balance @ us for-white  score+ ;
: opening-share ( -- n )  phase @ full-phase min ;
: blend ( -- n )  early @ opening-share *  late @ full-phase opening-share - * +  full-phase divide ;
: rough-score ( -- n )  start-with-pawns  add-material  tempo  blend ;
: refine-score ( -- n )  ['] judge-army both-sides  blend ;  \ follows rough-score
: full-score ( -- n )  rough-score drop  refine-score ;

: pawnless? ( -- flag )  pawn we-have  pawn theirs census @ or 0= ;
: dead-position? ( -- flag )  phase @ 2 < if pawnless? else false then ;
: drawn? ( -- flag )  quiet-moves @ 99 >  repeated? or  dead-position? or ;
: officers? ( -- flag )  us headcount @  pawn we-have - 1 > ;

\ The state of the search

30000 constant mate   32000 constant infinity
per-node alpha   per-node beta   per-node first-alpha   per-node draft   per-node checked
per-node best-move   per-node hint   per-node #tried   per-node killer   per-node old-killer
variable nodes   variable node-limit

: exhausted? ( -- flag )  nodes @ node-limit @ > ;
: root? ( -- flag )  ply @ 1 = ;
: too-deep? ( -- flag )  ply @ max-ply 2 - > ;
: narrow? ( -- flag )  beta @ first-alpha @ - 1 = ;
: cut-off? ( -- flag )  alpha @ beta @ < 0= ;
: mated ( -- score )  ply @ mate - ;
: mating? ( score -- flag )  abs mate max-ply - > ;
: set-window ( alpha beta -- )  beta !  dup alpha !  first-alpha ! ;
: open-node ( alpha beta -- )  enter-node  set-window  0 best-move !  0 hint !  0 #tried !  1 nodes +! ;

\ The transposition table. It stores the distance to a mate from the node, not from the root.

512 constant #slots
#slots 5 * cell-table slots
0 enumerate at-most  enumerate at-least  constant exactly
: slot ( -- slot )  position-key #slots 1- and 5 * slots ;
: slot-move ( slot -- addr )  cell+ ;
: slot-score ( slot -- addr )  2 cells + ;
: slot-draft ( slot -- addr )  3 cells + ;
: slot-bound ( slot -- addr )  4 cells + ;
: forget-slots ( -- )  #slots 0 do  -1 i 5 * slots !  loop ;

: shift-mate ( score plies -- score' )  over mating? if  over 0< if - else + then  else drop then ;
: stored-score ( slot -- score )  slot-score @ ply @ negate shift-mate ;
: bound ( -- bound )  cut-off? if at-least exit then  best-move @ if exactly else at-most then ;
: record-node ( -- )
   slot >r  position-key r@ !  best-move @ r@ slot-move !  alpha @ ply @ shift-mate r@ slot-score !
   draft @ r@ slot-draft !  bound r> slot-bound ! ;
: decisive? ( slot -- flag )
   dup stored-score  swap slot-bound @ case
      at-most of  alpha @ > 0=  endof
      at-least of  beta @ < 0=  endof
      nip true swap
   endcase ;
: usable? ( slot -- flag )  dup slot-draft @ draft @ <  root? or if  drop false  else decisive? then ;
: recall ( -- score true | false )
   slot  dup @ position-key <> if  drop false exit  then
   dup slot-move @ hint !  dup usable? if  stored-score true  else  drop false  then ;

\ Ordering moves: the table's hint, then captures by victim and attacker, then killers, then past merit

#pieces 64 * cell-table merits
: square# ( sq -- 0..63 )  dup file-of + 2/ ;
: merit ( move -- addr )  squares square#  swap piece@ 6 lshift + merits ;
: promotion-gain ( move -- n )  dup promotion? if  new-kind worth  else  drop 0  then ;
: gain ( move -- n )  dup prey worth  swap promotion-gain + ;
: tactical-rank ( move -- n )  dup gain 8 *  swap mover -  20000 + ;
: quiet-rank ( move -- n )
   dup killer @ = if  drop 19000 exit  then  dup old-killer @ = if  drop 18000 exit  then  merit @ ;
: move-rank ( move -- n )
   dup hint @ = if  drop 99999 exit  then  dup tactical? if tactical-rank else quiet-rank then ;
: rank-moves ( -- )  listed ?do  i @ move-rank i cell+ !  /entry +loop ;

: best-entry ( -- entry )
   cursor @  list-end @ over ?do  i cell+ @  over cell+ @ > if  drop i  then  /entry +loop ;
: swap-entries ( entry1 entry2 -- )  >r  dup 2@  rot r@ 2@ rot 2!  r> 2! ;
: pick-move ( -- move )  best-entry cursor @ swap-entries  take-move ;

: note-killer ( move -- )  dup killer @ = if drop exit then  killer @ old-killer !  killer ! ;
: note-merit ( move -- )  merit  dup @ draft @ dup * + 17000 min  swap ! ;
: reward ( move -- )  dup tactical? if drop else  dup note-killer note-merit  then ;
: forget-ordering ( -- )  0 merits #pieces 64 * wipe  killer max-ply wipe  old-killer max-ply wipe ;

\ Quiescence: captures only, until the position is calm enough to evaluate

defer quiesce ( alpha beta -- score )
defer explore ( alpha beta draft -- score )

: reply-window ( -- alpha beta )  beta @ negate  alpha @ negate ;
: improve ( move score -- )  dup alpha @ > if  alpha !  best-move !  else 2drop then ;
: go-on? ( -- flag )  moves-left?  cut-off? 0= and  exhausted? 0= and ;

per-node standing
160 constant lazy-margin
: clear-cut? ( score -- flag )  alpha @ lazy-margin -  beta @ lazy-margin +  within 0= ;
: lazy-score ( -- n )  rough-score  dup clear-cut? 0= if  drop refine-score  then ;
: stand-pat ( -- )  lazy-score  dup standing !  alpha @ max alpha ! ;
: hopeless? ( move -- flag )  gain standing @ + 150 +  alpha @ < ;
: sacrifice? ( move -- flag )  dup mover worth  over gain 50 + > if  target safe? 0=  else  drop false  then ;
: promising? ( move -- flag )  dup hopeless? if  drop false  else  sacrifice? 0=  then ;
: try-capture ( move -- )  dup made? if  reply-window quiesce negate  unmake-move improve  else drop then ;
: try-captures ( -- )
   tactical-moves rank-moves  begin  go-on? while  pick-move  dup promising? if try-capture else drop then  repeat ;
: quiet-search ( alpha beta -- score )
   open-node  stand-pat  cut-off? too-deep? or 0= if try-captures then  alpha @  leave-node ;
' quiet-search is quiesce

\ The full-width search

: full-reply ( -- score )  reply-window draft @ 1- explore negate ;
: scout-reply ( reduction -- score )  >r  alpha @ negate dup 1- swap  draft @ 1- r> - explore negate ;
: late-move? ( -- flag )  #tried @ 4 >  draft @ 2 > and  checked @ 0= and  captive @ 0= and ;
: scout ( -- score )  late-move? if  1 scout-reply  dup alpha @ > 0= if exit then  drop  then  0 scout-reply ;
: surprising? ( score -- flag )  alpha @ 1+ beta @ within ;
: reply ( -- score )  #tried @ 1 = if full-reply exit then  scout  dup surprising? if  drop full-reply  then ;
: conclude ( move score -- )  exhausted? if 2drop else improve then ;
: try-move ( move -- )  dup made? if  1 #tried +!  reply  unmake-move conclude  else drop then ;
: try-moves ( -- )  all-moves rank-moves  begin  go-on? while  pick-move try-move  repeat ;

: may-prune? ( -- flag )  narrow?  checked @ 0= and  beta @ mating? 0= and ;
: far-ahead? ( -- flag )  draft @ 3 < if  rough-score draft @ 180 * -  beta @ >  else false then ;
: may-pass? ( -- flag )  draft @ 1 >  last-move @ 0<> and  officers? and ;
: pass-score ( -- score )  make-null  beta @ negate dup 1+ draft @ 3 - explore negate  unmake-null ;
: pass-holds? ( -- flag )  may-pass? if  pass-score beta @ < 0=  else false then ;
: pruned? ( -- flag )  may-prune? if  far-ahead? ?dup 0= if pass-holds? then  else false then ;

: note-check ( -- )  in-check?  dup checked !  if  1 draft +!  then ;
: no-move-score ( -- score )  checked @ if mated else 0 then ;
: learn ( -- )  cut-off? if  best-move @ reward  then  record-node ;
: verdict ( -- score )  exhausted? if alpha @ exit then  #tried @ if  learn alpha @  else no-move-score then ;
: node-score ( -- score )
   root? 0= if  drawn? if 0 exit then  then
   too-deep? if full-score exit then
   note-check  recall if exit then  pruned? if beta @ exit then
   try-moves verdict ;

variable chosen-move   variable chosen-score   variable iteration
: note-choice ( -- )  best-move @ if  best-move @ chosen-move !  alpha @ chosen-score !  then ;
: full-search ( alpha beta draft -- score )
   dup 1 < if  drop quiesce exit  then
   >r open-node r> draft !  node-score  root? if note-choice then  leave-node ;
' full-search is explore

: forget-search ( -- )  forget-slots forget-structures forget-ordering  0 nodes !  0 chosen-move !  0 chosen-score ! ;
: deepen ( -- )  1 iteration +!  infinity negate infinity iteration @ explore drop ;
: finished? ( -- flag )  exhausted?  chosen-score @ mating? or  iteration @ max-ply 2/ = or ;
: think ( nodes -- move score )
   node-limit !  forget-search  0 iteration !  begin  deepen finished? until  chosen-move @ chosen-score @ ;

\ Reading a position in Forsyth-Edwards notation

: clear-board ( -- )
   64 0 do  0 i nth-square piece!  loop  0 headcount 2 wipe  0 census #pieces wipe  0 pawn-files 20 wipe
   0 board-key !  0 pawn-key !  0 phase !  0 early-balance !  0 late-balance ! ;
: clear-game ( -- )  0 height !  0 ply !  move-stack list-end !  0 rights !  0 last-move !  clear-board ;

: position-in ( char addr u -- n )
   0 do  2dup i + c@ = if  2drop i unloop exit  then  loop  true abort" bad letter in a position" ;
: letter>piece ( char -- piece )  s" PpNnBbRrQqKk" position-in 2 + ;
: numeral? ( char -- flag )  [char] 0 - 10 u< ;
: read-placing ( sq char -- sq' )
   dup [char] / = if  drop 24 - exit  then
   dup numeral? if  [char] 0 - + exit  then
   letter>piece over put-piece 1+ ;
: read-board ( addr u -- )  $70 rot rot extent ?do  i c@ read-placing  loop drop ;
: read-side ( addr u -- )  drop c@ s" wb" position-in side ! ;
: read-right ( char -- )  s" -KQkq" position-in bit 2/ rights set-bits ;
: read-rights ( addr u -- )  extent ?do  i c@ read-right  loop ;
: read-square ( addr -- sq )  count [char] a -  swap c@ [char] 1 -  square ;
: read-passing ( addr u -- )  2 = if read-square else drop nowhere then  passing-square ! ;
: read-clock ( addr u -- )  0 rot rot extent ?do  10 * i c@ [char] 0 - +  loop  quiet-moves ! ;

: field-length ( addr u -- n )  tuck 0 ?do  dup i + c@ bl = if  2drop i unloop exit  then  loop drop ;
: next-field ( addr u -- rest u1 field u2 )  2dup field-length >r  over r@ 2swap  r> 1+ over min /string 2swap ;
: set-up ( addr u -- )
   clear-game  next-field read-board  next-field read-side  next-field read-rights
   next-field read-passing  next-field read-clock  2drop ;

\ The benchmark

: opening ( -- addr u )  s" rnbqkbnr/pppppppp/8/8/8/8/PPPPPPPP/RNBQKBNR w KQkq - 0 1" ;
: melee ( -- addr u )  s" r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq - 0 1" ;
: rook-ending ( -- addr u )  s" 8/2p5/3p4/KP5r/1R3p1k/8/4P1P1/8 w - - 0 1" ;
: promotion-fight ( -- addr u )  s" r3k2r/Pppp1ppp/1b3nbN/nP6/BBP1P3/q4N2/Pp1P2PP/R2Q1RK1 w kq - 0 1" ;
: pawn-at-the-gate ( -- addr u )  s" rnbq1k1r/pp1Pbppp/2p5/8/2B5/8/PPP1NnPP/RNBQK2R w KQ - 1 8" ;
: french ( -- addr u )  s" r1b1k2r/pp1nb1pp/1qn1p3/3pPp2/3P4/2NB1N2/PP3PPP/R1BQK2R w KQkq f6 0 10" ;
: minor-ending ( -- addr u )  s" 8/1p3k2/2n3p1/1P1p3p/3P1P2/2B1K3/p5PP/8 b - - 3 41" ;
6 constant #studies
actions study  ' french ,  ' rook-ending ,  ' melee ,  ' opening ,  ' minor-ending ,  ' pawn-at-the-gate ,

: legal? ( move -- flag )  made? dup if unmake-move then ;
: keep-legal ( -- )  listed  list-start @ list-end !  ?do  i @ legal? if  i @ list-move  then  /entry +loop ;
: any-listed ( -- move | 0 )  #listed dup if  choose /entry * list-start @ + @  then ;
: random-move ( -- move | 0 )  enter-node  all-moves keep-legal any-listed  leave-node ;
: wander ( -- )  random-move ?dup if make-move then ;

320 constant nodes-per-round
: mix ( sum x -- sum' )  swap 31 * +  $FFFFFF and ;
: play-round ( sum n -- sum' )
   dup randomize  #studies mod study set-up  wander wander
   nodes-per-round think >r mix r> mix  iteration @ mix  nodes @ mix ;
: rounds ( n -- checksum )  0 swap 0 ?do  i play-round  loop 1+ ;
: main ( -- checksum )  #studies rounds ;

\ Known answers

: perft ( depth -- leaves )
   dup 0= if  drop 1 exit  then
   enter-node all-moves  0 begin  moves-left? while
      take-move made? if  over 1- recurse +  unmake-move  then
   repeat nip  leave-node ;
: fingerprint ( -- x )  position-key pawn-key @ mix  early-balance @ mix  late-balance @ mix  phase @ mix ;
: check-perft ( addr u depth leaves -- )
   2swap set-up  fingerprint >r  swap perft <> abort" wrong perft count"
   fingerprint r> <> abort" unmaking did not restore the position" ;
: static-score ( addr u -- n )  set-up forget-structures full-score ;
: check-mirror ( addr1 u1 addr2 u2 -- )  static-score >r static-score r> <> abort" the evaluation favours a colour" ;
: check-mate ( addr u from to plies -- )
   >r plain >move >r  set-up 20000 think
   swap r> <> abort" wrong mating move"  mate 1- r> - <> abort" wrong distance to mate" ;

: self-test ( -- )
   opening 3 8902 check-perft  melee 2 2039 check-perft  rook-ending 3 2812 check-perft
   promotion-fight 3 9467 check-perft  pawn-at-the-gate 2 1486 check-perft
   promotion-fight s" r2q1rk1/pP1p2pp/Q4n2/bbp1p3/Np6/1B3NBn/pPPP1PPP/R3K2R b KQ - 0 1" check-mirror
   s" 6k1/5ppp/8/8/8/8/8/R3K3 w - - 0 1" $00 $70 1 check-mate
   s" kbK5/pp6/1P6/8/8/8/8/R7 w - - 0 1" $00 $50 3 check-mate ;
