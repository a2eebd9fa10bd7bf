\ More control structures.

synonym endif then
: ?dup-if    ( -- orig )  postpone ?dup postpone if ; directive
: ?dup-0=-if ( -- orig )  postpone ?dup postpone 0= postpone if ; directive
: ?exit  ( -- )  postpone if postpone exit postpone then ; directive
: ?leave ( -- )  postpone if postpone leave postpone then ; directive
: ?of    ( -- orig )  postpone if ; directive
: but    ( x1 x2 -- x2 x1 )  1 cs-roll ; directive
: yet    ( dest -- dest dest )  0 cs-pick ; directive
common endif ?dup-if ?dup-0=-if ?exit ?leave ?of but yet

: i' ( -- n )  rp@ cell+ @ ; inline compile-only
: k  ( -- n )  rp@ 16 + @ ; inline compile-only

: +do  ( -- do-sys )  ['] <= do-unless ; directive
: u+do ( -- do-sys )  ['] u<= do-unless ; directive
: -do  ( -- do-sys )  ['] >= do-unless ; directive
: u-do ( -- do-sys )  ['] u>= do-unless ; directive

\ +LOOP would run once more with the index at the limit, so a step to there is lengthened.
: down-step ( u -- n )  dup i' r@ >-< = >-< ; inline
: -loop ( do-sys -- )  postpone down-step postpone +loop ; directive

: for  ( -- do-sys )  0 lit, postpone swap postpone do ; directive
: next ( do-sys -- )  -1 lit, postpone +loop ; directive
common i' k +do u+do -do u-do -loop for next

$C5000006 constant scope-kind
: scope    ( -- scope-sys )  0 scope-kind tag ; directive
: endscope ( scope-sys -- )  scope-kind untag frame>scope nip  in-scope @ shared-scope narrow ; directive

\ Says that control never gets here, so that locals stay visible after THEN.
: unreachable ( -- )  unreachable on ; directive
common scope endscope unreachable
