\ Gforth programs put floats aside on its locals stack. Here they get a second float stack.

create floats-aside  3 cells allot

:noname  float-room 2/ -8 and floats-aside place-floats ;  starting hook
:noname  floats-aside empty-floats ;  recovering hook

: f>l      ( F: r -- )  f>bits floats-aside routine (fliteral) ; inline
: lp+      ( -- )       floats-aside routine fdrop ; inline
: f@local0 ( F: -- r )  floats-aside @ f@ ; inline
: f@local1 ( F: -- r )  floats-aside @ float+ f@ ; inline

public f>l lp+ f@local0 f@local1
