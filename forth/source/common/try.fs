\ TRY and ENDTRY, which build the frame of CATCH in line.

\ The item under the address stands where the xt of CATCH does.
: push-frame ( x addr -- x )
   >r  sp@ >r  float-stack @ >r  handler @ >r  rp@ handler ! ; inline

: pop-frame ( -- )  r> handler !  unloop rdrop ; inline

\ The frame must not move. So it counts as a local with no type, as does all under it.
: pin-frame ( -- )
   0 0 0 declare  r-depth @ in-scope @ local-entry local.total !  in-scope @ scope! ;

: frame-scope ( -- scope )
   in-scope @ begin  dup 0= if -22 throw then  dup local-entry local.type @ while outer repeat ;

\ A THROW comes back to the code at the start, which sets the frame up again.
: try ( -- orig )
   postpone ahead  postpone begin drop {: landing :}
   landing lit, postpone push-frame  pin-frame  in-scope @ {: pinned :}
   postpone else  0 lit, landing lit, postpone push-frame postpone drop  pinned scope! ; directive

: endtry ( -- )  frame-scope dup narrow  postpone pop-frame  outer scope! ; directive

synonym iferror else   synonym restore then
: endtry-iferror ( orig1 -- orig2 )  postpone endtry postpone else postpone endtry ; directive

\ Make the next THROW count as a new one, which here each does.
synonym nothrow noop

variable next-exception  -4096 next-exception !

: exception ( addr u -- n )
   255 umin  align here  causes @ ,  causes !  next-exception @ ,  s,
   next-exception @  -1 next-exception +! ; 2 takes

common try endtry iferror restore endtry-iferror nothrow exception
