\ What Gforth's other tests need besides the standard.

: require ( "name" -- )  postpone \ ;   \ they ask for what is loaded already
: str= compare 0= ;

: d<>   d= 0= ;
: d>    2swap d< ;
: d<=   d> 0= ;
: d>=   d< 0= ;
