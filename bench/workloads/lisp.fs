\ A Lisp system: a reader, macros, an analyser that turns forms into trees, an evaluator with closures and tail calls,
\ a printer, and a generational collector. Each round starts the system afresh, reads its programs and runs them on
\ new random input. main returns a checksum of what they print. self-test checks known answers.

\ Tools ---------------------------------------------------------------------------------------------------------------

1 constant lisp-error   2 constant out-of-room   3 constant wrong-answer

: enumerate ( n "name" -- n+1 )  dup constant 1+ ;
: cell-field ( offset "name" -- offset' )  create dup , cell+  does> ( addr -- addr' )  @ + ;
: increment ( addr -- )  1 swap +! ;
: decrement ( addr -- )  -1 swap +! ;
: limits ( addr u -- end addr )  over + swap ;

\ An arena is memory that is handed out in order and taken back all at once.
: arena ( bytes "name" -- )  create  dup allocate throw  dup , dup , + , ;
: arena-top ( arena -- addr )  @ ;
: arena-base ( arena -- addr )  cell+ @ ;
: arena-end ( arena -- addr )  2 cells + @ ;
: arena-used ( arena -- bytes )  dup arena-top swap arena-base - ;
: contents ( arena -- addr u )  dup arena-base swap arena-used ;
: vacate ( arena -- )  dup arena-base swap ! ;
: claim ( bytes arena -- addr )  >r  r@ @ tuck +  dup r@ arena-end u> if  out-of-room throw  then  r> ! ;
: append-cell ( x arena -- )  1 cells swap claim ! ;
: append-char ( char arena -- )  1 swap claim c! ;
: append-text ( c-addr u arena -- )  { to-arena }  limits ?do  i c@ to-arena append-char  loop ;

variable seed
: random ( n -- 0..n-1 )  seed @ 1664525 * 1013904223 + $7FFFFFFF and  dup seed !  12 rshift swap mod ;

variable checksum
: mix ( x -- )  checksum @ 33 * + $3FFFFFFF and checksum ! ;

\ Values --------------------------------------------------------------------------------------------------------------
\ The two low bits say what a value is: 0 a number, 1 a pair, 2 an object with a header, 3 an immediate. An immediate
\ has three more bits for its kind. Aligned addresses outside the heap look like numbers, so objects can hold them.

: tag ( x -- n )  3 and ;
: fixnum? ( x -- flag )  tag 0= ;
: pair? ( x -- flag )  tag 1 = ;
: object? ( x -- flag )  tag 2 = ;
: pointer? ( x -- flag )  1+ 2 and 0<> ;
: >fixnum ( n -- x )  2* 2* ;
: fixnum> ( x -- n )  2/ 2/ ;

: kind ( n "name" -- n+1 )  dup 4 * 3 + constant 1+ ;
0 kind special-kind  kind symbol-kind  kind char-kind  kind primitive-kind  kind header-kind  drop
: kind-of ( x -- kind )  31 and ;
: payload ( x -- n )  5 rshift ;
: >immediate ( n kind -- x )  swap 5 lshift or ;
: symbol? ( x -- flag )  kind-of symbol-kind = ;
: character? ( x -- flag )  kind-of char-kind = ;
: primitive? ( x -- flag )  kind-of primitive-kind = ;
: >character ( char -- x )  char-kind >immediate ;

: special ( n "name" -- n+1 )  dup special-kind >immediate constant 1+ ;
0 special empty  special no  special yes  special unspecified  special unbound  special moved  special tail-call  drop
: empty? ( x -- flag )  empty = ;
: true? ( x -- flag )  no <> ;
: >boolean ( flag -- x )  if  yes  else  no  then ;

: car@ ( pair -- x )  1- @ ;
: cdr@ ( pair -- x )  1- cell+ @ ;
: car-place ( pair -- addr )  1- ;
: cdr-place ( pair -- addr )  1- cell+ ;

0 enumerate vector-type  enumerate string-type  enumerate closure-type  enumerate frame-type  drop
: >header ( size type -- x )  swap 4 * + header-kind >immediate ;
: header-size ( header -- n )  payload 2 rshift ;
: header@ ( object -- header )  2 - @ ;
: size-of ( object -- n )  header@ header-size ;
: type-of ( object -- type )  header@ payload 3 and ;
: slot ( object i -- addr )  1+ cells + 2 - ;
: slot@ ( object i -- x )  slot @ ;
: slots ( object -- end addr )  dup 0 slot swap size-of cells limits ;
: has-type? ( x type -- flag )  over object? if  swap type-of =  else  2drop false  then ;
: vector? ( x -- flag )  vector-type has-type? ;
: text? ( x -- flag )  string-type has-type? ;
: closure? ( x -- flag )  closure-type has-type? ;

\ Symbols -------------------------------------------------------------------------------------------------------------
\ A symbol is the index of a record that never moves. Those made while this file loads are permanent.

: global-place ( record -- addr ) ;
1 cells  cell-field macro-place  cell-field syntax-xt  cell-field primitive-xt  cell-field chain
cell-field name-length  cell-field name-start  constant /symbol
1024 /symbol * arena symbols   8192 arena spellings
128 constant #buckets   create buckets  #buckets cells allot   buckets #buckets cells erase

symbols arena-base constant first-record
: record ( symbol|primitive -- record )  payload /symbol * first-record + ;
: record>symbol ( record -- symbol )  first-record - /symbol / symbol-kind >immediate ;
: record-name ( record -- c-addr u )  name-length 2@ ;
: spelling ( symbol -- c-addr u )  record record-name ;
: hash-text ( c-addr u -- n )  0 rot rot limits ?do  31 * i c@ +  loop ;
: bucket-of ( c-addr u -- addr )  hash-text #buckets 1- and cells buckets + ;
: same-chars? ( c-addr1 c-addr2 u -- flag )
   limits ?do  count i c@ <> if  drop false unloop exit  then  loop drop true ;
: same-text? ( c-addr1 u1 c-addr2 u2 -- flag )  rot over = if  same-chars?  else  drop 2drop false  then ;
: keep-text ( c-addr u -- c-addr' u )  spellings arena-top over 2swap spellings append-text ;
: unbind ( record -- )  unbound over global-place !  no swap macro-place ! ;
: new-record ( c-addr u -- record )
   keep-text  /symbol symbols claim >r  r@ name-length 2!  0 r@ syntax-xt !  0 r@ primitive-xt !  r@ unbind  r> ;
: search-chain ( record c-addr u -- record|0 )
   { name size }  begin  dup while  dup record-name name size same-text? 0= while  chain @  repeat then ;
: link-record ( record bucket -- )  2dup @ swap chain !  ! ;
: intern ( c-addr u -- symbol )
   2dup bucket-of { name size head }
   head @ name size search-chain  ?dup 0= if  name size new-record dup head link-record  then  record>symbol ;
: fresh-symbol ( -- symbol )  s" g" new-record record>symbol ;

: symbol ( "name" -- )  \ the name is a mark and then the symbol's spelling
   >in @ parse-name 1 /string intern  swap >in !  constant ;
symbol 'quote   symbol 'quasiquote   symbol 'unquote   symbol 'unquote-splicing   symbol 'lambda   symbol 'if
symbol 'begin   symbol 'let          symbol 'let*      symbol 'letrec             symbol 'set!     symbol 'cond
symbol 'else    symbol 'and          symbol 'or        symbol 'cons               symbol 'append   symbol '.

\ The heap ------------------------------------------------------------------------------------------------------------
\ Values are made in the nursery. A minor collection promotes its survivors, and a major one copies the old generation
\ to the spare space. Collections happen only on entry to a closure, so other code may hold values freely; the nursery
\ has room to spare for what is made in between.

16384 cells arena nursery   32768 cells arena space-a   32768 cells arena space-b
4096 cells arena remembered   \ places outside the nursery that may point into it
4096 cells arena literals     \ the constants in analysed code
space-a value old-space   space-b value spare-space
nursery arena-base constant nursery-start   nursery arena-end nursery-start - constant /nursery
nursery-start 512 cells + constant nursery-limit

variable trigger   variable major-limit   variable pinned   variable #minor   variable #major
empty value env

\ The stack holds arguments and the environments of callers.
2048 cells constant /stack   /stack allocate throw constant stack-base   stack-base value stack-top
stack-base /stack + constant stack-end
: push ( x -- )  stack-top stack-end = if  out-of-room throw  then  stack-top tuck !  cell+ to stack-top ;
: pop ( -- x )  stack-top 1 cells - dup to stack-top @ ;
: topmost ( n -- addr )  cells stack-top swap - ;
: discard ( n -- )  topmost to stack-top ;

: young? ( x -- flag )  nursery-start - /nursery u< ;
: remember ( addr -- )  remembered append-cell  remembered arena-used 1024 cells > if  0 trigger !  then ;
: old-to-young? ( x addr -- flag )  young? 0=  over pointer? and  swap young? and ;
: store ( x addr -- )  2dup old-to-young? if  dup remember  then  ! ;

: footprint ( size -- bytes )  1 max 1+ cells ;   \ two cells at least, for the forwarding address
: cons ( x y -- pair )  swap  2 cells nursery claim  dup >r 2!  r> 1+ ;
: new-object ( size type -- object )  over footprint nursery claim >r  >header empty swap r@ 2!  r> 2 + ;
: fill-object ( object x -- object )  over slots ?do  dup i !  1 cells +loop drop ;

0 value condemned-start   0 value /condemned
: condemn ( arena -- )  contents to /condemned to condemned-start ;
: condemned? ( x -- flag )  condemned-start - /condemned u< ;
: untagged ( x -- addr )  -4 and ;
: moved? ( x -- flag )  untagged @ moved = ;
: new-address ( x -- x' )  untagged cell+ @ ;
: leave-address ( x' x -- x' )  untagged >r  dup moved r> 2! ;
: copy-pair ( pair -- pair' )  untagged 2@  2 cells old-space claim  dup >r 2!  r> 1+ ;
: copy-cells ( from to bytes -- )  limits ?do  dup @ i !  cell+  1 cells +loop drop ;
: copy-object ( object -- object' )
   dup untagged swap size-of footprint  dup old-space claim  dup >r swap copy-cells  r> 2 + ;
: evacuate ( x -- x' )  dup dup pair? if  copy-pair  else  copy-object  then  swap leave-address ;
: relocate ( x -- x' )  dup moved? if  new-address  else  evacuate  then ;
: forward ( x -- x' )  dup pointer? if  dup condemned? if  relocate  then  then ;
: refresh ( addr -- )  dup @ forward swap ! ;
: refresh-cells ( addr bytes -- )  limits ?do  i refresh  1 cells +loop ;
: refresh-machine ( -- )  env forward to env  stack-base stack-top over - refresh-cells ;
: refresh-remembered ( -- )  remembered contents limits ?do  i @ refresh  1 cells +loop ;
: refresh-symbols ( -- )  symbols contents limits ?do  i global-place refresh  i macro-place refresh  /symbol +loop ;
: scavenge ( addr -- )  begin  dup old-space arena-top u< while  dup refresh cell+  repeat drop ;

: empty-nursery ( -- )  nursery vacate  remembered vacate  nursery-limit trigger ! ;
: set-major-limit ( -- )  old-space arena-used dup 2/ + 256 cells + major-limit ! ;
: collect-minor ( -- )
   #minor increment  nursery condemn  old-space arena-top  refresh-machine refresh-remembered  scavenge  empty-nursery ;
: flip-spaces ( -- )  old-space spare-space to old-space to spare-space  old-space vacate ;
: collect-major ( -- )  \ the nursery must be empty
   #major increment  old-space condemn  flip-spaces
   refresh-machine refresh-symbols  literals contents refresh-cells  old-space arena-base scavenge  set-major-limit ;
: collect ( -- )  collect-minor  old-space arena-used major-limit @ > if  collect-major  then ;
: safe-point ( -- )  nursery arena-top trigger @ u> if  pinned @ 0= if  collect  then  then ;
: reset-heap ( -- )  empty-nursery  old-space vacate  literals vacate  set-major-limit  0 #minor !  0 #major ! ;

\ Errors, and checked access ------------------------------------------------------------------------------------------

variable complaint   \ the value being raised; nothing is collected between the throw and its catch
: raise ( x -- )  complaint !  lisp-error throw ;
: list1 ( x -- list )  empty cons ;
: list2 ( x y -- list )  list1 cons ;
: list3 ( x y z -- list )  list2 cons ;
: failure ( "name" -- )  \ the name is a mark and then the symbol that is raised with the culprit
   >in @ parse-name 1 /string intern  swap >in !  create ,  does> ( x -- )  @ swap list2 raise ;
failure !wrong-type   failure !unbound    failure !not-callable   failure !arity      failure !range
failure !overflow     failure !too-deep   failure !syntax         failure !division

: a-pair ( x -- pair )  dup pair? 0= if  !wrong-type  then ;
: a-symbol ( x -- symbol )  dup symbol? 0= if  !wrong-type  then ;
: a-vector ( x -- vector )  dup vector? 0= if  !wrong-type  then ;
: a-string ( x -- string )  dup text? 0= if  !wrong-type  then ;
: a-char ( x -- char )  dup character? 0= if  !wrong-type  then  payload ;
: a-number ( x -- n )  dup fixnum? 0= if  !wrong-type  then  fixnum> ;
: a-size ( x -- n )  a-number dup 0 4096 within 0= if  >fixnum !range  then ;
$0FFFFFFF constant largest   \ so that results do not depend on the width of a cell
: in-range ( n -- x )  dup abs largest > if  unspecified !overflow  then  >fixnum ;

: car ( x -- x )  a-pair car@ ;
: cdr ( x -- x )  a-pair cdr@ ;
: cadr ( x -- x )  cdr car ;
: cddr ( x -- x )  cdr cdr ;
: caddr ( x -- x )  cddr car ;
: uncons ( x -- rest first )  a-pair dup cdr@ swap car@ ;

\ Lists, vectors and strings ------------------------------------------------------------------------------------------

: list-length ( list -- n )  0 swap begin  dup pair? while  cdr@ swap 1+ swap  repeat drop ;
: reverse-onto ( tail list -- list' )  begin  dup pair? while  uncons rot cons swap  repeat drop ;
: reversed ( list -- list' )  empty swap reverse-onto ;
: appended ( list1 list2 -- list )  swap reversed reverse-onto ;
: mapped ( list xt -- list' )
   { action }  empty swap begin  dup pair? while  uncons action execute rot cons swap  repeat drop reversed ;
: list-tail ( list n -- list' )  0 ?do  cdr  loop ;
: list-position ( x list -- i|-1 )
   { x items }  0 begin  items pair? while  items car@ x = if  exit  then  1+  items cdr@ to items  repeat drop -1 ;

defer equal? ( x y -- flag )
: same-slots? ( object1 object2 -- flag )
   swap 0 slot swap slots ?do  dup @ i @ equal? 0= if  drop false unloop exit  then  cell+  1 cells +loop drop true ;
: data-object? ( x -- flag )  dup vector? swap text? or ;
: equal-objects? ( x y -- flag )  2dup header@ swap header@ = if  same-slots?  else  2drop false  then ;
: equal-atoms? ( x y -- flag )  over data-object? over data-object? and if  equal-objects?  else  =  then ;
: both-pairs? ( x y -- flag )  pair? swap pair? and ;
: equal-values? ( x y -- flag )
   begin  2dup both-pairs? while
      over car@ over car@ equal? 0= if  2drop false exit  then  cdr@ swap cdr@
   repeat equal-atoms? ;
' equal-values? is equal?

: find-tail ( x list xt -- tail|no )  \ the xt is ( x element -- flag )
   { x items matches }
   begin  items pair? while  x items car@ matches execute if  items exit  then  items cdr@ to items  repeat no ;
: key-is? ( x entry -- flag )  car = ;
: key-equal? ( x entry -- flag )  car equal? ;
: found-entry ( tail|no -- entry|no )  dup true? if  car@  then ;

: list>object ( list type -- object )
   over list-length swap new-object  tuck slots ?do  uncons i !  1 cells +loop drop ;
: object>list ( object -- list )  empty swap slots ?do  i @ swap cons  1 cells +loop reversed ;
: element ( object x -- addr )  a-number  2dup swap size-of u< 0= if  >fixnum !range  then  slot ;
: text>string ( c-addr u -- string )
   string-type new-object  tuck slots ?do  count >character i !  1 cells +loop drop ;

256 arena token
: string>text ( string -- c-addr u )
   token vacate  slots ?do  i @ a-char token append-char  1 cells +loop  token contents ;
: string-order ( string1 string2 -- n )  \ negative if the first comes first
   { left right }
   left size-of right size-of min 0 ?do  left i slot@ right i slot@ -  ?dup if  unloop exit  then  loop
   left size-of right size-of - ;

\ The printer ---------------------------------------------------------------------------------------------------------

8192 arena transcript
: put-char ( char -- )  transcript append-char ;
: put-text ( c-addr u -- )  transcript append-text ;
: put-digits ( u -- )  10 /mod ?dup if  recurse  then  [char] 0 + put-char ;

defer put-value ( x -- )
: put-number ( x -- )  fixnum> dup 0< if  [char] - put-char  then  abs put-digits ;
: put-tail ( x -- )
   begin  dup pair? while  bl put-char  uncons put-value  repeat
   dup empty? if  drop  else  s"  . " put-text put-value  then ;
: put-list ( pair -- )  [char] ( put-char  uncons put-value put-tail  [char] ) put-char ;
: put-string ( string -- )  [char] " put-char  string>text put-text  [char] " put-char ;
: put-vector ( vector -- )  [char] # put-char  object>list put-value ;
: put-procedure ( x -- )  drop s" #<procedure>" put-text ;
: put-object ( object -- )
   dup type-of case
      vector-type of  put-vector  endof
      string-type of  put-string  endof
      swap put-procedure
   endcase ;
: special-name ( x -- c-addr u )
   case  empty of  s" ()"  endof  yes of  s" #t"  endof  no of  s" #f"  endof  s" #<unspecified>" rot  endcase ;
: put-immediate ( x -- )
   dup kind-of case
      symbol-kind of  spelling put-text  endof
      char-kind of  s" #\" put-text  payload put-char  endof
      special-kind of  special-name put-text  endof
      swap put-procedure
   endcase ;
create printers  ' put-number , ' put-list , ' put-object , ' put-immediate ,
:noname ( x -- )  dup tag cells printers + @ execute ;  is put-value

\ The reader ----------------------------------------------------------------------------------------------------------

0 value cursor   0 value text-end
: read-from ( c-addr u -- )  limits to cursor to text-end ;
: more-text? ( -- flag )  cursor text-end u< ;
: peek ( -- char )  more-text? if  cursor c@  else  0  then ;
: advance ( -- )  cursor 1+ to cursor ;
: take ( -- char )  peek dup 0= if  unspecified !syntax  then  advance ;
: accept? ( char -- flag )  peek = dup if  advance  then ;
: blank? ( char -- flag )  1- bl u< ;
: delimiter? ( char -- flag )  dup bl > if  [char] ( - 2 u<  else  drop true  then ;
: skip-blanks ( -- )  begin  peek blank? while  advance  repeat ;
: scan-token ( -- c-addr u )  cursor  begin  peek delimiter? 0= while  advance  repeat  cursor over - ;

: decimal-digit? ( char -- flag )  [char] 0 - 10 u< ;
: digits? ( c-addr u -- flag )
   dup 0> rot rot limits ?do  i c@ decimal-digit? 0= if  drop false leave  then  loop ;
: minus-sign? ( c-addr -- flag )  c@ [char] - = ;
: unsigned ( c-addr u -- c-addr' u' )  over minus-sign? if  1 /string  then ;
: digits>n ( c-addr u -- n )  dup 8 > if  unspecified !overflow  then  0 rot rot limits ?do  10 * i c@ 15 and +  loop ;
: text>number ( c-addr u -- x )  over minus-sign? >r  unsigned digits>n  r> if  negate  then  >fixnum ;
: read-atom ( -- x )
   scan-token dup 0= if  unspecified !syntax  then  2dup unsigned digits? if  text>number  else  intern  then ;

defer read-value ( -- x )
: closing? ( -- flag )  skip-blanks [char] ) accept? ;
: read-last ( -- x )  read-value  closing? 0= if  !syntax  then ;
: read-list ( -- list )
   empty begin  closing? 0= while
      read-value dup '. = if  drop read-last swap reverse-onto exit  then  swap cons
   repeat reversed ;
: read-string ( -- string )  cursor  begin  take [char] " = until  cursor over - 1- text>string ;
: read-quoted ( symbol -- list )  read-value list2 ;
: read-unquoted ( -- list )  [char] @ accept? if  'unquote-splicing  else  'unquote  then  read-quoted ;
: read-sharp ( -- x )
   take case
      [char] t of  yes  endof
      [char] f of  no  endof
      [char] \ of  take >character  endof
      [char] ( of  read-list vector-type list>object  endof
      dup >character !syntax
   endcase ;
: read-datum ( -- x )
   skip-blanks peek case
      [char] ( of  advance read-list  endof
      [char] ' of  advance 'quote read-quoted  endof
      [char] ` of  advance 'quasiquote read-quoted  endof
      [char] , of  advance read-unquoted  endof
      [char] " of  advance read-string  endof
      [char] # of  advance read-sharp  endof
      read-atom swap
   endcase ;
' read-datum is read-value

\ Calls ---------------------------------------------------------------------------------------------------------------
\ Code is a tree of nodes, outside the heap. A node is the xt that evaluates it, and then its parts.

16384 cells arena nodes
: eval ( node -- x )  dup @ execute ;
: part1 ( node -- x )  cell+ @ ;
: part2 ( node -- x )  2 cells + @ ;
: part3 ( node -- x )  3 cells + @ ;

: body-of ( lambda-node -- node )  part1 ;
: #required ( lambda-node -- n )  part2 ;
: takes-rest? ( lambda-node -- flag )  part3 ;
: closure-code ( closure -- lambda-node )  0 slot@ ;
: closure-env ( closure -- frame )  1 slot@ ;
: new-closure ( lambda-node -- closure )  2 closure-type new-object  tuck 0 slot !  env over 1 slot ! ;

\ A call finds the procedure on the stack, under its n arguments. A frame is its parent and then those arguments.
: callee ( n -- x )  1+ topmost @ ;
: pop-list ( n -- list )  empty swap 0 ?do  pop swap cons  loop ;
: push-list ( list -- n )  0 swap begin  dup pair? while  uncons push  swap 1+ swap  repeat drop ;
: check-count ( n expected -- )  over <> if  >fixnum !arity  then  drop ;
: gather-rest ( n required -- n' )  2dup < if  drop >fixnum !arity  then  tuck - pop-list push  1+ ;
: match-arguments ( n lambda-node -- n' )
   dup takes-rest? if  #required gather-rest  else  #required tuck check-count  then ;
: pop-frame ( parent n -- frame )
   dup 1+ frame-type new-object { parent n frame }
   parent frame 0 slot !  n topmost frame 1 slot n cells copy-cells  n 1+ discard  frame ;
: bind-arguments ( n -- body frame )
   dup callee dup closure-code { n closure code }
   code body-of  closure closure-env  n code match-arguments pop-frame ;

\ A call in tail position leaves its arguments on the stack and returns tail-call to the loop in call-closure.
variable pending   variable call-depth
100 constant deepest   \ nested calls, so that runaway recursion is an error before the return stack overflows
: descend ( -- )  call-depth increment  call-depth @ deepest > if  unspecified !too-deep  then ;
: run-body ( body frame -- x )  to env  safe-point  eval ;
: call-closure ( n -- x )
   descend  bind-arguments  env push
   begin  run-body dup tail-call = while  drop pending @ bind-arguments  repeat
   pop to env  call-depth decrement ;
: call-primitive ( n primitive -- x )  record primitive-xt @ execute  1 discard ;
: a-closure ( x -- )  dup closure? 0= if  !not-callable  then  drop ;
: apply ( n -- x )  dup callee dup primitive? if  call-primitive  else  a-closure call-closure  then ;
: tail-apply ( n -- x )  dup callee dup primitive? if  call-primitive  else  a-closure pending ! tail-call  then ;
: apply-list ( procedure list -- x )  swap push  push-list apply ;

: call-thunk ( procedure -- x )  push 0 apply ;
: attempt ( thunk handler -- x )
   push env push  stack-top call-depth @ { thunk mark level }
   thunk ['] call-thunk catch case
      0 of  2 discard  endof
      lisp-error of  drop  mark to stack-top  level call-depth !  pop to env  complaint @ push  1 apply  endof
      dup throw
   endcase ;

\ Nodes ---------------------------------------------------------------------------------------------------------------

: node, ( x -- )  nodes append-cell ;
: node-kind ( xt #parts "name" -- )
   create , ,  does> ( parts -- node )
   2@ 1+ cells dup nodes claim { xt size node }
   xt node !  node cell+ node size + 1 cells - do  i !  -1 cells +loop  node ;

: ancestor ( depth -- frame )  env swap 0 ?do  0 slot@  loop ;
: local-place ( node -- addr )  dup part1 ancestor swap part2 slot ;
: eval-immediate ( node -- x )  part1 ;
: eval-literal ( node -- x )  part1 @ ;
: eval-argument ( node -- x )  env swap part1 slot@ ;
: eval-outer ( node -- x )  local-place @ ;
: eval-global ( node -- x )  dup part1 @  dup unbound = if  drop part2 !unbound  then  nip ;
: eval-set-local ( node -- x )  dup part3 eval  swap local-place store  unspecified ;
: eval-set-global ( node -- x )  dup part2 eval  swap part1 store  unspecified ;
: eval-if ( node -- x )  dup part1 eval true? if  part2  else  part3  then  eval ;
: eval-or ( node -- x )  dup part1 eval dup true? if  nip  else  drop part2 eval  then ;
: eval-sequence ( node -- x )  dup part1 eval drop  part2 eval ;
: eval-lambda ( node -- x )  new-closure ;

\ The operands of a call, the procedure first, are a chain of links: a node and the next link, or 0.
: push-operands ( node -- n )  dup part2 begin  dup @ eval push  part1 dup 0= until  drop part1 ;
: eval-call ( node -- x )  push-operands apply ;
: eval-tail-call ( node -- x )  push-operands tail-apply ;

' eval-immediate 1 node-kind immediate-node     ' eval-literal 1 node-kind literal-node
' eval-argument 1 node-kind argument-node       ' eval-outer 2 node-kind outer-node
' eval-global 2 node-kind global-node           ' eval-set-local 3 node-kind set-local-node
' eval-set-global 2 node-kind set-global-node   ' eval-if 3 node-kind if-node
' eval-or 2 node-kind or-node                   ' eval-sequence 2 node-kind sequence-node
' eval-lambda 3 node-kind lambda-node           ' eval-call 2 node-kind call-node
' eval-tail-call 2 node-kind tail-call-node
: operand-link ( next node -- link )  nodes arena-top >r  node, node,  r> ;

\ The analyser --------------------------------------------------------------------------------------------------------
\ It expands macros and resolves names. The heap is pinned meanwhile, because macros run Lisp code.

empty value visible   \ a list of lists of names, innermost first
defer analyse-form ( form tail? -- node )
: operand ( form -- node )  false analyse-form ;

: resolve ( symbol -- depth slot true | false )
   visible 0 { name ribs depth }
   begin  ribs pair? while
      name ribs car@ list-position 1+  ?dup if  depth swap true exit  then
      ribs cdr@ to ribs  depth 1+ to depth
   repeat false ;
: local? ( symbol -- flag )  resolve dup if  nip nip  then ;
: keep-literal ( x -- addr )  1 cells literals claim  tuck store ;
: analyse-constant ( x -- node )  dup pointer? if  keep-literal literal-node  else  immediate-node  then ;
: analyse-local ( depth slot -- node )  over if  outer-node  else  nip argument-node  then ;
: analyse-global ( symbol -- node )  dup record global-place swap global-node ;
: analyse-name ( symbol -- node )  dup resolve if  analyse-local nip  else  analyse-global  then ;
: analyse-operands ( list -- link )
   0 swap reversed begin  dup pair? while  uncons operand rot swap operand-link swap  repeat drop ;
: analyse-call ( form tail? -- node )
   >r  dup list-length 1- swap analyse-operands  r> if  tail-call-node  else  call-node  then ;
: final? ( list -- flag )  cdr empty? ;
: analyse-body ( forms tail? -- node )
   over final? if  swap car swap analyse-form  else  >r uncons operand swap r> recurse sequence-node  then ;

: keyword-xt ( x -- xt|0 )  dup symbol? if  record syntax-xt @  else  drop 0  then ;
: macro-of ( x -- closure|no )  dup symbol? if  record macro-place @  else  drop no  then ;
: macro-call? ( form -- flag )  car@ dup macro-of true? if  local? 0=  else  drop false  then ;
: expand-macro ( form -- form' )  uncons macro-of swap apply-list ;
: analyse-compound ( form tail? -- node )
   over car@ keyword-xt ?dup if  >r swap cdr@ swap r> execute exit  then
   over macro-call? if  swap expand-macro swap analyse-form  else  analyse-call  then ;
: analyse-atom ( x -- node )  dup symbol? if  analyse-name  else  analyse-constant  then ;
:noname ( form tail? -- node )  over pair? if  analyse-compound  else  drop analyse-atom  then ;  is analyse-form

\ Special forms -------------------------------------------------------------------------------------------------------
\ Keywords and primitives are words with their Lisp names, in a word list that is never in the search order.

wordlist constant lisp-names
: lisp-word ( "name" -- record xt )
   >in @ parse-name intern { start name }
   start >in !  get-current  lisp-names set-current create  set-current
   name record  name spelling lisp-names search-wordlist drop ;
: new-keyword ( xt "name" -- )  lisp-word swap syntax-xt !  , ;
: special-form ( xt "name" -- )  new-keyword  does> ( operands tail? -- node )  @ execute ;
: derived-form ( xt "name" -- )  new-keyword  does> ( operands tail? -- node )  swap >r @ execute r> analyse-form ;

: optional ( list -- form )  dup pair? if  car@  else  drop unspecified  then ;
: parameters ( x -- names required rest? )
   empty swap begin  dup pair? while  uncons a-symbol rot cons swap  repeat
   over list-length { names rest n }
   rest empty? if  names reversed n false  else  rest a-symbol names cons reversed n true  then ;
: lambda-form ( parameters body -- form )  cons 'lambda swap cons ;
: definition ( operands -- name form )  uncons dup pair? if  uncons swap rot lambda-form  else  swap car  then ;

: analyse-quote ( operands tail? -- node )  drop car analyse-constant ;
: analyse-if ( operands tail? -- node )
   { forms tail? }  forms car operand  forms cadr tail? analyse-form  forms cddr optional tail? analyse-form  if-node ;
: analyse-or ( operands tail? -- node )
   over empty? if  2drop no immediate-node exit  then
   over final? if  analyse-body  else  >r uncons operand swap r> recurse or-node  then ;
: analyse-lambda ( operands tail? -- node )
   drop uncons parameters { body names n rest? }
   visible  names visible cons to visible  body true analyse-body  swap to visible  n rest? lambda-node ;
: analyse-set ( operands tail? -- node )
   drop uncons a-symbol swap car operand { name source }
   name resolve if  source set-local-node  else  name record global-place source set-global-node  then ;
: analyse-define ( operands tail? -- node )   \ always of a global
   drop definition swap a-symbol record global-place swap operand set-global-node ;
: analyse-defmacro ( operands tail? -- node )
   drop definition swap a-symbol record macro-place swap operand set-global-node ;

' analyse-quote special-form quote     ' analyse-if special-form if          ' analyse-or special-form or
' analyse-lambda special-form lambda   ' analyse-body special-form begin     ' analyse-set special-form set!
' analyse-define special-form define   ' analyse-defmacro special-form defmacro

\ A derived form is rewritten into simpler ones: ( operands -- form ).
: if-form ( test then else -- form )  list3 'if swap cons ;
: begin-form ( forms -- form )  'begin swap cons ;
: let-form ( bindings body -- form )  cons 'let swap cons ;
: binding-names ( bindings -- list )  ['] car mapped ;
: binding-values ( bindings -- list )  ['] cadr mapped ;
: expand-plain-let ( operands -- form )  uncons tuck binding-names swap lambda-form  swap binding-values cons ;
: expand-named-let ( operands -- form )
   uncons swap uncons { name body bindings }
   'letrec  name bindings binding-names body lambda-form list2 list1  name list3  bindings binding-values cons ;
: expand-let ( operands -- form )  dup car symbol? if  expand-named-let  else  expand-plain-let  then ;
: expand-let* ( operands -- form )
   uncons { body bindings }
   bindings empty? if  body begin-form exit  then
   bindings car list1  'let* bindings cdr body cons cons list1  let-form ;
: placeholder ( binding -- binding' )  car no list2 ;
: assignment ( binding -- form )  'set! swap cons ;
: expand-letrec ( operands -- form )
   uncons dup ['] placeholder mapped  swap ['] assignment mapped rot appended  let-form ;
: expand-and ( operands -- form )
   dup empty? if  drop yes exit  then
   dup final? if  car  else  uncons 'and rot cons no if-form  then ;
: expand-cond ( clauses -- form )
   dup empty? if  drop unspecified exit  then
   uncons uncons { others body test }
   test 'else = if  body begin-form  else  test body begin-form 'cond others cons if-form  then ;
: starts-with? ( x symbol -- flag )  over pair? if  swap car@ =  else  2drop false  then ;
: template ( x -- form )
   dup pair? 0= if  'quote swap list2 exit  then
   dup 'unquote starts-with? if  cadr exit  then
   uncons dup 'unquote-splicing starts-with? if  cadr 'append  else  recurse 'cons  then  swap rot recurse list3 ;
: expand-quasiquote ( operands -- form )  car template ;

' expand-let derived-form let   ' expand-let* derived-form let*   ' expand-letrec derived-form letrec
' expand-and derived-form and   ' expand-cond derived-form cond   ' expand-quasiquote derived-form quasiquote

\ Primitives ----------------------------------------------------------------------------------------------------------
\ Each defining word adapts one shape of Forth word to the call ( n -- x ), with n arguments on the Lisp stack.

: new-primitive ( xt "name" -- )  lisp-word swap primitive-xt !  , ;
: one-argument ( n -- x )  1 check-count pop ;
: two-arguments ( n -- x y )  2 check-count pop pop swap ;
: three-arguments ( n -- x y z )  3 check-count pop pop pop swap rot ;
: two-numbers ( n -- n1 n2 )  2 check-count pop a-number pop a-number swap ;
: nullary ( xt "name" -- )  new-primitive  does>  @ >r 0 check-count r> execute ;
: unary ( xt "name" -- )  new-primitive  does>  @ >r one-argument r> execute ;
: binary ( xt "name" -- )  new-primitive  does>  @ >r two-arguments r> execute ;
: ternary ( xt "name" -- )  new-primitive  does>  @ >r three-arguments r> execute ;
: variadic ( xt "name" -- )  new-primitive  does>  @ >r pop-list r> execute ;
: predicate ( xt "name" -- )  new-primitive  does>  @ >r one-argument r> execute >boolean ;
: relation ( xt "name" -- )  new-primitive  does>  @ >r two-arguments r> execute >boolean ;
: ordering ( xt "name" -- )  new-primitive  does>  @ >r two-numbers r> execute >boolean ;
: arithmetic ( xt "name" -- )  new-primitive  does>  @ >r two-numbers r> execute in-range ;
: fold-numbers ( n x xt -- x' )  { xt }  swap 0 ?do  fixnum> pop a-number xt execute in-range  loop ;
: folding ( identity xt "name" -- )  new-primitive >fixnum ,  does>  2@ fold-numbers ;

: product ( n1 n2 -- n )  over abs largest 2 pick abs 1 max / > if  unspecified !overflow  then  * ;
: divisor ( n -- n )  dup 0= if  !division  then ;
: quotient ( n1 n2 -- n )  divisor 2dup xor >r  abs swap abs swap /  r> 0< if  negate  then ;
: remainder ( n1 n2 -- n )  2dup quotient * - ;
: not-above? ( n1 n2 -- flag )  > 0= ;
: not-below? ( n1 n2 -- flag )  < 0= ;
: lisp-zero? ( x -- flag )  a-number 0= ;
: lisp-even? ( x -- flag )  a-number 1 and 0= ;
: lisp-abs ( x -- x )  a-number abs >fixnum ;
: lisp-random ( x -- x )  a-size divisor random >fixnum ;
0 ' + folding +   1 ' product folding *   ' - arithmetic -   ' min arithmetic min   ' max arithmetic max
' quotient arithmetic quotient   ' remainder arithmetic remainder   ' lisp-abs unary abs   ' lisp-random unary random
' = ordering =   ' < ordering <   ' > ordering >   ' not-above? ordering <=   ' not-below? ordering >=
' lisp-zero? predicate zero?   ' lisp-even? predicate even?

: false? ( x -- flag )  no = ;
: procedure? ( x -- flag )  dup primitive? swap closure? or ;
' fixnum? predicate number?   ' pair? predicate pair?       ' empty? predicate null?   ' symbol? predicate symbol?
' text? predicate string?     ' vector? predicate vector?   ' false? predicate not     ' procedure? predicate procedure?
' = relation eq?              ' equal-values? relation equal?

: lisp-list ( list -- list ) ;
: lisp-length ( list -- x )  list-length >fixnum ;
: lisp-list-ref ( list x -- x )  a-size list-tail car ;
: lisp-set-car ( pair x -- x )  swap a-pair car-place store  unspecified ;
: lisp-set-cdr ( pair x -- x )  swap a-pair cdr-place store  unspecified ;
: lisp-memq ( x list -- tail|no )  ['] = find-tail ;
: lisp-member ( x list -- tail|no )  ['] equal-values? find-tail ;
: lisp-assq ( x list -- entry|no )  ['] key-is? find-tail found-entry ;
: lisp-assoc ( x list -- entry|no )  ['] key-equal? find-tail found-entry ;
' cons binary cons   ' car unary car   ' cdr unary cdr   ' cadr unary cadr   ' cddr unary cddr   ' caddr unary caddr
' lisp-list variadic list        ' lisp-length unary length         ' reversed unary reverse
' appended binary append         ' lisp-list-ref binary list-ref    ' lisp-set-car binary set-car!
' lisp-set-cdr binary set-cdr!   ' lisp-memq binary memq            ' lisp-member binary member
' lisp-assq binary assq          ' lisp-assoc binary assoc

: make-vector ( x fill -- vector )  swap a-size vector-type new-object swap fill-object ;
: list>vector ( list -- vector )  vector-type list>object ;
: vector>list ( vector -- list )  a-vector object>list ;
: vector-length ( vector -- x )  a-vector size-of >fixnum ;
: vector-ref ( vector x -- x )  swap a-vector swap element @ ;
: vector-set ( vector x new -- x )  rot a-vector rot element store  unspecified ;
' make-vector binary make-vector   ' list>vector unary list->vector   ' vector>list unary vector->list
' vector-ref binary vector-ref     ' vector-set ternary vector-set!   ' vector-length unary vector-length

: list>string ( list -- string )  string-type list>object ;
: string>list ( string -- list )  a-string object>list ;
: string-length ( string -- x )  a-string size-of >fixnum ;
: string-ref ( string x -- x )  swap a-string swap element @ ;
: string-append ( string1 string2 -- string )  swap string>list swap string>list appended list>string ;
: string-before? ( string1 string2 -- flag )  a-string swap a-string swap string-order 0< ;
: string>symbol ( string -- symbol )  a-string string>text intern ;
: symbol>string ( symbol -- string )  a-symbol spelling text>string ;
: char>integer ( x -- x )  a-char >fixnum ;
: integer>char ( x -- x )  a-size 255 and >character ;
' list>string unary list->string       ' string>list unary string->list       ' string-length unary string-length
' string-ref binary string-ref         ' string-append binary string-append   ' string-before? relation string<?
' string>symbol unary string->symbol   ' symbol>string unary symbol->string   ' fresh-symbol nullary gensym
' char>integer unary char->integer     ' integer>char unary integer->char

: lisp-print ( x -- x )  put-value  10 put-char  unspecified ;
' lisp-print unary print   ' apply-list binary apply   ' raise variadic error   ' attempt binary try

\ The top level -------------------------------------------------------------------------------------------------------

symbols arena-top constant permanent-symbols   spellings arena-top constant permanent-spellings
create permanent-buckets  #buckets cells allot   buckets permanent-buckets #buckets cells copy-cells

: restore-symbol ( record -- )
   dup unbind  dup primitive-xt @ if  dup record>symbol payload primitive-kind >immediate swap global-place !
   else  drop  then ;
: reset-symbols ( -- )
   permanent-symbols symbols !  permanent-spellings spellings !  permanent-buckets buckets #buckets cells copy-cells
   symbols contents limits do  i restore-symbol  /symbol +loop ;
: reset-evaluator ( -- )  stack-base to stack-top  empty to env  empty to visible  0 call-depth !  0 pinned ! ;
: reset-lisp ( -- )  reset-heap reset-symbols reset-evaluator  nodes vacate  transcript vacate ;

: eval-form ( form -- x )  pinned increment  operand  pinned decrement  eval ;
: eval-text ( c-addr u -- x )
   read-from  unspecified  begin  skip-blanks more-text? while  drop read-value eval-form  repeat ;

\ Lisp source is kept as text: each line of it here follows a bar.
: lisp-source ( "name" -- addr )  create here 0 ,  does> ( -- c-addr u )  dup cell+ swap @ ;
: | ( "text" -- )  10 parse limits ?do  i c@ c,  loop  10 c, ;
: end-source ( addr -- )  here over cell+ - swap !  align ;

\ The Lisp programs ---------------------------------------------------------------------------------------------------

lisp-source prelude
| (define (fold f a l) (if (null? l) a (fold f (f a (car l)) (cdr l))))
| (define (map f l) (if (null? l) l (cons (f (car l)) (map f (cdr l)))))
| (define (filter p l) (reverse (fold (lambda (a x) (if (p x) (cons x a) a)) '() l)))
| (define (mapcan f l) (if (null? l) l (append (f (car l)) (mapcan f (cdr l)))))
| (define (tabulate n f) (let next ((i n) (a '())) (if (zero? i) a (next (- i 1) (cons (f (- i 1)) a)))))
| (define (pick l) (list-ref l (random (length l))))
| (defmacro (when test . body) `(if ,test (begin ,@body)))
| (defmacro (dotimes spec . body)
|   (let ((next (gensym)) (i (car spec)))
|     `(let ,next ((,i 0)) (when (< ,i ,(cadr spec)) ,@body (,next (+ ,i 1))))))
| (defmacro (case key . clauses)
|   (let ((k (gensym)))
|     `(let ((,k ,key))
|        (cond ,@(map (lambda (c) (if (pair? (car c)) `((memq ,k ',(car c)) ,@(cdr c)) c)) clauses)))))
end-source

lisp-source algebra
| (define (sum a b)
|   (cond ((eq? a 0) b) ((eq? b 0) a) ((and (number? a) (number? b)) (+ a b))
|         ((equal? a b) (product 2 a)) (else (list '+ a b))))
| (define (product a b)
|   (cond ((or (eq? a 0) (eq? b 0)) 0) ((eq? a 1) b) ((eq? b 1) a)
|         ((and (number? a) (number? b)) (* a b)) (else (list '* a b))))
| (define (derive e)
|   (if (pair? e)
|       (let* ((a (cadr e)) (b (caddr e)))
|         (case (car e)
|           ((+) (sum (derive a) (derive b)))
|           ((*) (sum (product a (derive b)) (product (derive a) b)))
|           (else (error 'operator (car e)))))
|       (if (eq? e 'x) 1 0)))
| (define (value e x)
|   (cond ((number? e) e) ((symbol? e) x)
|         (else (apply (if (eq? (car e) '+) + *) (map (lambda (e) (value e x)) (cdr e))))))
| (define (formula n) (if (zero? n) (pick '(x x x 2 -3)) (list (pick '(+ *)) (formula (- n 1)) (formula (- n 1)))))
end-source

lisp-source sorting
| (define (merge a b less)
|   (let ((head (list #f)))
|     (let next ((end head) (a a) (b b))
|       (cond ((null? a) (set-cdr! end b) (cdr head))
|             ((and (pair? b) (less (car b) (car a))) (set-cdr! end b) (next b (cdr b) a))
|             (else (set-cdr! end a) (next a (cdr a) b))))))
| (define (sort l less)
|   (let split ((l l) (a '()) (b '()))
|     (cond ((pair? l) (split (cdr l) (cons (car l) b) a))
|           ((null? b) a) (else (merge (sort a less) (sort b less) less)))))
| (define (swap! v i j) (let ((x (vector-ref v i))) (vector-set! v i (vector-ref v j)) (vector-set! v j x)))
| (define (quicksort! v low high)
|   (when (< low high)
|     (let ((pivot (vector-ref v high)) (m low))
|       (dotimes (i (- high low))
|         (when (<= (vector-ref v (+ low i)) pivot) (swap! v m (+ low i)) (set! m (+ m 1))))
|       (swap! v m high) (quicksort! v low (- m 1)) (quicksort! v (+ m 1) high)))
|   v)
end-source

\ A logic variable is a vector of its name and the depth of the proof at which it was used.
lisp-source logic
| (define (walk t s) (let ((b (and (vector? t) (assoc t s)))) (if b (walk (cdr b) s) t)))
| (define (unify a b s)
|   (let ((a (walk a s)) (b (walk b s)))
|     (cond ((equal? a b) s) ((vector? a) (cons (cons a b) s)) ((vector? b) (cons (cons b a) s))
|           ((and (pair? a) (pair? b)) (let ((s (unify (car a) (car b) s))) (and s (unify (cdr a) (cdr b) s))))
|           (else #f))))
| (define (instance t s) (let ((t (walk t s))) (if (pair? t) (cons (instance (car t) s) (instance (cdr t) s)) t)))
| (define (rename t n)
|   (cond ((pair? t) (cons (rename (car t) n) (rename (cdr t) n)))
|         ((vector? t) (list->vector (list (vector-ref t 0) n))) (else t)))
| (define rules '(((join () #(y) #(y))) ((join (#(h) . #(t)) #(y) (#(h) . #(z))) (join #(t) #(y) #(z)))))
| (define (prove goals s n)
|   (if (null? goals) (list s)
|       (mapcan (lambda (rule)
|                 (let* ((r (rename rule n)) (s (unify (car goals) (car r) s)))
|                   (if s (prove (append (cdr r) (cdr goals)) s (+ n 1)) '())))
|               rules)))
| (define (ask answer goal) (map (lambda (s) (instance answer s)) (prove (list goal) '() 0)))
end-source

lisp-source streams
| (defmacro (lazy head tail) `(cons ,head (lambda () ,tail)))
| (define (rest s) (when (procedure? (cdr s)) (set-cdr! s ((cdr s)))) (cdr s))
| (define (from n) (lazy n (from (+ n 1))))
| (define (strike p s) (if (zero? (remainder (car s) p)) (strike p (rest s)) (lazy (car s) (strike p (rest s)))))
| (define (sieve s) (lazy (car s) (sieve (strike (car s) (rest s)))))
| (define (take n s) (if (= n 1) (list (car s)) (cons (car s) (take (- n 1) (rest s)))))
end-source

lisp-source concordance
| (define (enter tree word)
|   (cond ((null? tree) (list (cons word 1) '() '()))
|         ((equal? word (car (car tree))) (set-cdr! (car tree) (+ (cdr (car tree)) 1)) tree)
|         (else (let ((side (if (string<? word (car (car tree))) (cdr tree) (cddr tree))))
|                 (set-car! side (enter (car side) word)) tree))))
| (define (flatten tree a) (if (null? tree) a (flatten (cadr tree) (cons (car tree) (flatten (caddr tree) a)))))
| (define (frequencies words) (flatten (fold enter '() words) '()))
| (define (babble i) (string-append (symbol->string (pick '(b gr st))) (pick '("and" "ow" "it"))))
| (define (caesar s n)
|   (list->string (map (lambda (c) (integer->char (+ 97 (remainder (+ (char->integer c) n -97) 26))))
|                      (string->list s))))
end-source

lisp-source exercises
| (dotimes (i 2) (let ((d (derive (formula 3)))) (print d) (print (value d (random 4)))))
| (print (sort (tabulate 20 (lambda (i) (- (random 999) 300))) <))
| (print (quicksort! (list->vector (tabulate 16 (lambda (i) (random 99)))) 0 15))
| (print (ask '(#(a) #(b)) `(join #(a) #(b) ,(tabulate 2 (lambda (i) (pick '(p q r s)))))))
| (print (take (+ 9 (random 4)) (sieve (from 2))))
| (print (map (lambda (e) (list (string->symbol (caesar (car e) 13)) (cdr e))) (frequencies (tabulate 14 babble))))
| (dotimes (i 12)
|   (print (try (lambda () ((pick (list quotient max vector-ref string-ref make-vector assq i))
|                           (pick '(7 3 #(1 2) "text")) (random 3)))
|               (lambda (e) e))))
end-source

: load-text ( c-addr u -- )  eval-text drop ;
: start-lisp ( -- )
   reset-lisp  prelude load-text  algebra load-text  sorting load-text  logic load-text  streams load-text
   concordance load-text ;
: mix-transcript ( -- )  transcript contents limits ?do  i c@ mix  loop ;
: run-round ( -- )  start-lisp  exercises load-text  mix-transcript ;
: rounds ( n -- checksum )  1958 seed !  0 checksum !  0 ?do  run-round  loop  checksum @ 1+ ;
: main ( -- checksum )  4 rounds ;

\ Known answers -------------------------------------------------------------------------------------------------------

\ Each form is followed by how its value, or the error that it raises, is printed.
lisp-source examples
| '(a (b . -12) #(1 #\x "s") #t . #f)                  (a (b . -12) #(1 #\x "s") #t . #f)
| (list (+) (* 2 3 4) (- 1 8) (quotient -7 2) (remainder -7 2) (abs -4) (min 1 2))   (0 24 -7 -3 -1 4 1)
| (list (> 2 1) (>= 1 2) (even? 6) (not 0) (string? "s") (and) (or) (or #f 3))       (#t #f #t #f #t #t #f 3)
| (list (member "b" '("a" "b")) (assq 'k '((j 1) (k 2))) (string-length "abc"))      (("b") (k 2) 3)
| (list (vector->list #(1 2)) (vector-length #()) (filter even? '(1 2 3 4)))         ((1 2) 0 (2 4))
| ((lambda (a . b) `(,b ,@b . ,a)) 1 2 3)              ((2 3) 2 3 . 1)
| (let ((n 0)) (dotimes (i 5000) (set! n (+ n i))) n)  12497500
| (letrec ((e (lambda (n) (or (zero? n) (o (- n 1))))) (o (lambda (n) (and (> n 0) (e (- n 1)))))) (e 1001))   #f
| (derive '(+ (* x x) (* 3 x)))                        (+ (* 2 x) 3)
| (value (derive '(* x (* x x))) 5)                    75
| (sort '(5 -1 4 4 9 0 2) <)                           (-1 0 2 4 4 5 9)
| (quicksort! (list->vector '(5 -1 4 4 9 0 2)) 0 6)    #(-1 0 2 4 4 5 9)
| (equal? (sort (tabulate 999 (lambda (i) (remainder (* i 10) 999))) <) (tabulate 999 abs))   #t
| (instance '#(x) (unify '(f #(x) b) '(f (g #(y)) #(y)) '()))   (g b)
| (unify '(f #(x) #(x)) '(f a b) '())                  #f
| (ask '(#(a) #(b)) '(join #(a) #(b) (1 2)))           ((() (1 2)) ((1) (2)) ((1 2) ()))
| (take 12 (sieve (from 2)))                           (2 3 5 7 11 13 17 19 23 29 31 37)
| (frequencies '("to" "be" "or" "not" "to" "be"))      (("be" . 2) ("not" . 1) ("or" . 1) ("to" . 2))
| (caesar "hello" 13)                                  "uryyb"
| (try (lambda () (derive '(/ x 2))) reverse)          (/ operator)
| (car 5)                                              (wrong-type 5)
| nonesuch                                             (unbound nonesuch)
| (7 8)                                                (not-callable 7)
| ((lambda (x) x) 1 2)                                 (arity 2)
| (vector-ref #(1 2) 2)                                (range 2)
| (quotient 1 0)                                       (division 0)
| (try (lambda () (* 65536 65536)) car)                overflow
| (try (lambda () (let down () (+ 1 (down)))) car)     too-deep
end-source

: expect-true ( flag -- )  0= if  wrong-answer throw  then ;
: outcome ( form -- x )
   ['] eval-form catch case
      0 of  endof
      lisp-error of  drop reset-evaluator complaint @  endof
      dup throw
   endcase ;
: check-example ( -- )
   transcript vacate  read-value outcome put-value
   skip-blanks cursor  read-value drop  cursor over -  transcript contents compare 0= expect-true ;
: self-test ( -- )
   start-lisp  examples read-from  begin  skip-blanks more-text? while  check-example  repeat
   #minor @ 100 > expect-true  #major @ 2 > expect-true  stack-top stack-base = expect-true ;
