\ Two factorials, after Power and Sinclair. Each is ( product n -- product' 0 ).

: while   postpone if  1 cs-roll ; immediate
: repeat  postpone again  postpone then ; immediate

: fact_w  begin dup 0 > while  tuck * swap 1 -  repeat ;
: fact_r  dup 0 > if  tuck * swap 1 -  recurse  then ;
