\ Peepholes: each new instruction is matched against the newest in the queue.
\ A jump's target empties the queue, so no rewrite crosses one.

: noop ( -- ) ; inline

: opcode-table ( "name" -- )  create  $60 0 do 0 , loop  does> swap cells + ;
: unqueue ( -- x )  newest cell+ @  -1 #queued +! ;

\ Constant folding: a pure primitive whose inputs are all literals runs now.
opcode-table folder   \ ( op -- addr ) holds the primitive's nt

: folds ( "names" -- )
   begin parse-name dup while  find-name dup >xt @ c@ folder !  repeat 2drop ;

folds + - * and or xor lshift rshift min max = <> < > u< u>
folds 1+ 1- cell+ cell- cells 2/ 1lshift negate invert abs 0= 0<

: literals? ( u -- flag )
   0 do  #queued @ i - entry @ #literal <> if false unloop exit then  loop true ;

: fold? ( op -- flag )
   folder @  dup 0= if exit then
   dup >takes c@ literals? 0= if drop false exit then
   >r unqueue  r@ >takes c@ 2 = if unqueue swap then
   r> >xt @ execute lit,  true ;

\ A rule is a link, a queue entry to match, and the xt that replaces the pair.
opcode-table rules    \ ( op -- addr ) heads the rules whose second half is op

: pattern ( "name" -- x op )
   parse-name 2dup number? if nip nip #literal else find-name >xt @ c@ 0 swap then ;

: rule ( "first" "second" "replacement" -- )
   pattern  align here  ' c@ rules  dup @ ,  !  , ,  ' , ;

: rewrite? ( op -- flag )
   rules begin @ dup while
      dup cell+ @ newest @ = if
         dup 8 + @ newest cell+ @ = if  unqueue drop  12 + @ compile,  true exit  then
      then
   repeat ;

rule 0 + noop        rule 0 - noop        rule 1 * noop       rule 0 or noop
rule 1 + 1+          rule 1 - 1-          rule -1 + 1-        rule -1 - 1+
rule 4 + cell+       rule 4 - cell-       rule -4 + cell-     rule -4 - cell+
rule 2 * 1lshift     rule 4 * cells       rule -1 * negate    rule 2 / 2/
rule 1 lshift 1lshift   rule 2 lshift cells   rule 1 rshift 1rshift
rule 0 = 0=          rule 0 <> 0<>        rule 0 < 0<         rule 0 > 0>
rule -1 xor invert   rule 0 >-< negate
rule 0 pick dup      rule 1 pick over     rule 1 roll swap    rule 2 roll rot
rule 0 roll noop

rule swap - >-<      rule swap >-< -      rule swap + +       rule swap * *
rule swap and and    rule swap or or      rule swap xor xor
rule swap = =        rule swap <> <>      rule swap min min   rule swap max max
rule swap < >        rule swap > <        rule swap u< u>     rule swap u> u<
rule swap drop nip   rule swap over tuck  rule swap nip drop  rule swap swap noop
rule rot rot -rot    rule rot -rot noop   rule -rot rot noop  rule -rot -rot rot
rule dup swap dup    rule dup + 1lshift   rule dup drop noop  rule over drop noop
rule >r r> noop      rule r> >r noop      rule negate + -     rule negate - +
rule = 0= <>         rule <> 0= =         rule 0= 0= 0<>      rule 0<> 0= 0=
rule @ execute @execute

opcode-table r-effect   \ ( op -- addr ) holds the cells that op adds to the return stack
: pushes ( n "name" -- )  ' c@ r-effect ! ;
1 pushes >r   -1 pushes r>   2 pushes (do)   -2 pushes unloop

: optimise ( op -- )
   dup r-effect @ r-depth +!
   dup fold? if drop exit then  dup rewrite? if drop exit then  plain, ;

' optimise 'optimise !

\ An address from a literal or I is cheaper to push again than to juggle.
: repeatable? ( -- flag )  land  newest @  dup #literal =  swap ['] r@ c@ =  or ;

: 2@, ( xt -- )
   repeatable? 0= if inline, exit then  drop
   newest 2@  postpone cell+ postpone @  enqueue postpone @ ;

: 2!, ( xt -- )
   repeatable? 0= if inline, exit then  drop
   newest 2@  postpone !  enqueue postpone cell+ postpone ! ;

' 2@, ' 2@ >compiler !
' 2!, ' 2! >compiler !
