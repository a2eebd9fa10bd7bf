\ Gforth's structures. A type is an alignment and a size.

: naligned ( addr n -- addr' )  tuck + 1- swap negate and ; 2 takes
synonym nalign naligned
: maxaligned ( addr -- addr' )  8 naligned ; 1 takes

1 0 2constant struct
1 1 2constant char%   4 4 2constant cell%   4 8 2constant double%
8 8 2constant float%   8 8 2constant dfloat%   4 4 2constant sfloat%

: field {: align1 offset align2 size -- align offset' :}
   align1 align2 max  offset align2 naligned size +field ; 4 takes

\ Like FIELD, but the word is a CREATEd one that holds its offset, ready for DOES>.
: create-field {: align1 offset align2 size -- align offset' :}
   create  align1 align2 max  offset align2 naligned dup , size + ; 4 takes

: 2field: ( offset "name" -- offset' )  aligned 2 cells +field ; 1 takes

: end-struct ( align size "name" -- )  over naligned 2constant ; 2 takes

: %alignment ( align size -- align )  drop ; 2 takes
: %size      ( align size -- size )   nip ; 2 takes
: %align     ( align size -- )        drop here swap naligned here - allot ; 2 takes
: %allot     ( align size -- addr )   2dup %align nip  here swap allot ; 2 takes
: %allocate  ( align size -- addr ior )  nip allocate ; 2 takes
: %alloc     ( align size -- addr )   %allocate throw ; 2 takes
: maxalign   ( -- )  float% %align ;

common naligned nalign maxaligned maxalign struct field create-field 2field: end-struct
common char% cell% double% float% dfloat% sfloat% %alignment %size %align %allot %allocate %alloc
