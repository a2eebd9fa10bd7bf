\ A scanner generator: regular expressions become a tree, then a DFA, which is minimised and run.
\ The style: objects with methods, bit sets, the heap, and strings.

variable checksum
: note ( x -- )  checksum @ 31 * + $FFFFFF and checksum ! ;
variable seed
: random ( n -- u )  seed @ 75 * 74 + 65537 mod  dup seed !  swap mod ;

\ Everything that is allocated goes on a chain, to be freed at the end.

variable blocks
: alloc ( u -- addr )
   dup cell+ allocate throw  blocks @ over !  dup blocks !  cell+  tuck swap 0 fill ;
: free-all ( -- )
   blocks @ begin  dup while  dup @ swap free throw  repeat  blocks ! ;

\ Sets of up to 256 members, with 16 in each cell so that the cell's width does not matter.

16 constant #groups
#groups cells constant /set
: new-set ( -- set )  /set alloc ;
: clear-set ( set -- )  /set 0 fill ;
: locate ( n set -- mask addr )  over 4 rshift cells +  1 rot 15 and lshift  swap ;
: add-member ( n set -- )  locate dup @ rot or swap ! ;
: member? ( n set -- flag )  locate @ and 0<> ;
: add-range ( low high set -- )  -rot 1+ swap ?do  i over add-member  loop drop ;
: copy-set ( set -- set' )  new-set tuck /set move ;
: unite ( from to -- )
   /set bounds do  dup @ i @ or i !  cell+  1 cells +loop drop ;
: union ( a b -- c )  copy-set tuck unite ;
: complement ( set -- )  /set bounds do  i @ $FFFF xor i !  1 cells +loop ;
: same-set? ( a b -- flag )  /set tuck compare 0= ;
: hash-set ( set -- u )  0 swap /set bounds do  5 * i @ + $FFFFF and  1 cells +loop ;
: for-bits ( x xt base bits -- x xt )
   begin  dup while
      dup 1 and if  2over 3 pick swap execute drop  then
      1 rshift  swap 1+ swap
   repeat 2drop ;
: for-members ( x set xt -- )  \ xt is ( x n -- x )
   swap #groups 0 do
      dup >r @ ?dup if  r> i swap >r 4 lshift swap for-bits  then  r> cell+
   loop drop 2drop ;

\ Objects: the first cell points to a table of methods.

: selector ( offset "name" -- offset' )
   create dup , cell+  does> ( object -- )  @ over @ + @ execute ;
: member ( offset "name" -- offset' )  create dup , cell+  does> @ + ;
0  selector nullable?  selector firsts  selector lasts  selector link-up  selector weigh
constant /methods
: subclass ( parent "name" -- class )  create here  /methods allot  tuck /methods move ;
: overrides ( class xt "selector" -- class )  over ' >body @ + ! ;

1 cells  member .left  member .right  member .first  member .last  constant /node
: left ( node -- node' )  .left @ ;
: right ( node -- node' )  .right @ ;
: node ( left right class -- node )
   /node alloc >r  r@ !  r@ .right !  r@ .left !  r> ;
: first-set ( node -- set )  dup .first @ 0= if  dup firsts over .first !  then  .first @ ;
: last-set ( node -- set )  dup .last @ 0= if  dup lasts over .last !  then  .last @ ;

\ A position is a leaf of the tree: its characters, what may follow it, and the rule it ends.

: array ( n "name" -- )  create cells allot  does> swap cells + ;
256 array characters   256 array followers   256 array rule-ended
variable #positions
: follow ( set position -- set )  followers @ over swap unite ;
: precede ( a b -- )  first-set swap last-set ['] follow for-members ;

create abstract /methods allot
abstract subclass leaf
   :noname drop false ; overrides nullable?
   :noname left new-set tuck add-member ; overrides firsts
   :noname first-set ; overrides lasts
   :noname drop ; overrides link-up
   :noname drop 1 ; overrides weigh
drop
abstract subclass either
   :noname dup left nullable? swap right nullable? or ; overrides nullable?
   :noname dup left first-set swap right first-set union ; overrides firsts
   :noname dup left last-set swap right last-set union ; overrides lasts
   :noname dup left link-up right link-up ; overrides link-up
   :noname dup left weigh swap right weigh + 1+ ; overrides weigh
drop
either subclass sequence
   :noname dup left nullable? if right nullable? else drop false then ; overrides nullable?
   :noname dup left first-set  over left nullable?
      if swap right first-set union else nip then ; overrides firsts
   :noname dup right last-set  over right nullable?
      if swap left last-set union else nip then ; overrides lasts
   :noname dup left link-up  dup right link-up  dup left swap right precede ; overrides link-up
drop
abstract subclass optional
   :noname drop true ; overrides nullable?
   :noname left first-set ; overrides firsts
   :noname left last-set ; overrides lasts
   :noname left link-up ; overrides link-up
   :noname left weigh 1+ ; overrides weigh
drop
optional subclass any-number
   :noname left dup link-up dup precede ; overrides link-up
drop
any-number subclass at-least-one
   :noname left nullable? ; overrides nullable?
drop

: position ( set rule -- node )
   #positions @ >r  r@ 255 > abort" too many positions"
   r@ rule-ended !  r@ characters !  new-set r@ followers !
   1 #positions +!  r> 0 leaf node ;

\ The parser, by recursive descent

2variable pattern
: peek ( -- c )  pattern 2@ if c@ else drop 0 then ;
: advance ( -- )  pattern 2@ 1 /string pattern 2! ;
: take ( -- c )  peek advance ;
: take? ( c -- flag )  peek = dup if advance then ;
: escaped ( -- c )  take dup [char] \ = if drop take then ;
: class-item ( set -- )
   >r escaped  [char] - take? if escaped else dup then  r> add-range ;
: char-class ( -- set )
   [char] ^ take? new-set
   begin  [char] ] take? 0= while  dup class-item  repeat
   swap if dup complement then ;
defer expression
: atom ( -- node )
   [char] ( take? if  expression advance exit  then
   [char] [ take? if  char-class  else  new-set escaped over add-member  then
   0 position ;
: factor ( -- node )
   atom peek case
      [char] * of  advance 0 any-number node  endof
      [char] + of  advance 0 at-least-one node  endof
      [char] ? of  advance 0 optional node  endof
   endcase ;
: term-ends? ( -- flag )  peek 0=  peek [char] | = or  peek [char] ) = or ;
: term ( -- node )  factor begin  term-ends? 0= while  factor sequence node  repeat ;
:noname ( -- node )  term begin  [char] | take? while  term either node  repeat ; is expression

variable #rules   variable tree
: rule ( addr u -- )
   pattern 2!  1 #rules +!
   expression  new-set #rules @ position  sequence node
   tree @ ?dup if  swap either node  then  tree ! ;
: grammar ( -- )
   0 #rules !  0 tree !  0 #positions !
   s" if|then|else|while|do|end" rule
   s" proc(edure)?|return|var|const" rule
   s" [a-z_][a-z0-9_]*" rule
   s" [0-9]+|0x[0-9a-f]+" rule
   s" [0-9]+\.[0-9]*(e[+\-]?[0-9]+)?" rule
   s" '([^'\\]|\\[nt'])*'" rule
   s" /\*([^*]|\*+[^*/])*\*+/" rule
   s" :=|<=?|>=?|<>|[+*/=;,()\-]" rule
   s"  +" rule ;

\ Characters that no position tells apart share a column.

create columns 128 allot
128 array example   128 array signature
variable #columns
create workset /set allot
: users ( c -- )
   workset clear-set
   #positions @ 0 do  dup i characters @ member? if  i workset add-member  then  loop drop ;
: find-column ( c -- n )
   dup users
   #columns @ 0 ?do  i signature @ workset same-set? if  drop i unloop exit  then  loop
   #columns @ tuck example !  workset copy-set over signature !  1 #columns +! ;
: find-columns ( -- )  0 #columns !  128 0 do  i find-column columns i + c!  loop ;

\ The subset construction. State 0 is dead.

200 constant most-states
most-states array contents   most-states array row   most-states array verdict
most-states array chained    64 array chain-head
variable #states
: transition ( column state -- addr )  row @ + ;
: earliest ( state position -- state )
   rule-ended @ ?dup if  over verdict @ ?dup if min then  over verdict !  then ;
: new-state ( set -- state )
   #states @ >r  r@ most-states = abort" too many states"  1 #states +!
   copy-set r@ contents !  #columns @ alloc r@ row !  0 r@ verdict !
   r@ dup contents @ ['] earliest for-members  r> ;
: intern ( set -- state )
   dup hash-set 63 and chain-head >r
   r@ @ begin  dup 0< 0= while
      2dup contents @ same-set? if  nip r> drop exit  then  chained @
   repeat drop
   new-state  r@ @ over chained !  dup r> ! ;
: gather ( c position -- c )
   2dup characters @ member? if  followers @ workset unite  else drop then ;
: successor ( state column -- state' )
   workset clear-set  example @ swap contents @ ['] gather for-members  workset intern ;
: expand ( state -- )  #columns @ 0 do  dup i successor  over i swap transition c!  loop drop ;
: construct ( -- )
   0 #states !  0 chain-head 64 cells 255 fill
   new-set intern drop  tree @ first-set intern
   begin  dup #states @ < while  dup expand 1+  repeat drop ;

\ Minimising, by splitting blocks of states until none splits.

create block-of most-states allot   create next-block most-states allot
: block@ ( state -- n )  block-of + c@ ;
: alike? ( s t -- flag )
   over block@ over block@ <> if  2drop false exit  then
   row @ swap row @  #columns @ bounds do
      count block@ i c@ block@ <> if  drop false unloop exit  then
   loop drop true ;
: representative ( s -- t )  0 begin  2dup alike? 0= while 1+ repeat nip ;
: refine ( -- changed? )
   #states @ 0 do  i representative next-block i + c!  loop
   block-of #states @ next-block over compare
   next-block block-of #states @ move ;
: minimise ( -- )
   #states @ 0 do  i verdict @ block-of i + c!  loop
   begin refine 0= until
   #states @ 0 do  i row @ #columns @ bounds do  i c@ block@ i c!  loop  i block@ note  loop ;

\ Scanning made-up text

4000 constant /text
2variable text
: append-text ( addr u -- )  tuck text 2@ + swap move  text 2@ rot + text 2! ;
: phrase ( n -- addr u )
   case
      0 of  s" if count_1 <= 0x7f then "  endof
      1 of  s" procedure walk(tree, depth); "  endof
      2 of  s" /* a ** remark */ "  endof
      3 of  s" total := total + 12.5e-3 * rate; "  endof
      4 of  s" while done <> 10 do "  endof
      5 of  s" return 'it\'s' end; "  endof
      s" var x, y2 ? "  rot
   endcase ;
: write-text ( -- )
   /text 64 + alloc 0 text 2!
   begin  7 random phrase append-text  text 2@ nip /text > until ;

variable matched   variable match-end
: next-state ( state c -- state' )  columns + c@ swap transition c@ ;
: longest ( addr u -- )
   0 matched !  over 1+ match-end !
   1 block@ -rot bounds ?do
      i c@ next-state  dup 0= if leave then
      dup verdict @ ?dup if  matched !  i 1+ match-end !  then
   loop drop ;
: scan-text ( -- )
   text 2@ begin  dup 0> while
      2dup longest  matched @ note  over match-end @ swap - /string
   repeat 2drop ;

: round ( -- )
   grammar  tree @ dup link-up weigh note
   find-columns construct minimise  #states @ note  #columns @ note
   write-text scan-text  free-all ;
: rounds ( n -- checksum )  0 checksum !  1 seed !  0 ?do round loop  checksum @ ;
: main ( -- checksum )  3 rounds ;
