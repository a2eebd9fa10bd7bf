\ The names of the files that have been included, for REQUIRED. They are kept in
\ the heap, so that including a file takes no data space.

: folder-length ( addr u -- u' )
   begin dup while
      2dup + 1- c@  dup [char] / <> swap [char] \ <> and
   while 1- repeat then nip ;

\ Add one part of a name to a path of u1 bytes that ends in a slash.
: add-part {: path u1 part u2 -- path u :}
   part u2 s" ." compare 0=  u2 0= u1 0<> and  or if path u1 exit then
   part u2 s" .." compare 0=  u1 1 > and if
      path u1 1- folder-length
      path u1 2 pick /string s" ../" compare if path swap exit then  drop
   then
   part path u1 + u2 move  [char] / path u1 + u2 + c!  path u1 u2 + 1+ ;

\ Spell a name without . and .., so that lib/../a.fs is a.fs.
: tidy-name ( addr u -- addr' u' )
   bounds {: end next :}
   name-buffers 0 begin next end u< while
      next  end next [char] / find-char  dup 1+ to next  over - add-part
   repeat ;

variable included-files   \ a list of a link, a length and a name
variable #included

: included? ( addr u -- flag )
   tidy-name {: name u :}
   included-files begin @ dup while
      dup 8 + over cell+ @ name u compare 0= if drop true exit then
   repeat ;

\ When memory is full the name goes unrecorded, so that a file can still free some.
: remember-file ( addr u -- )
   2dup included? if 2drop exit then
   tidy-name  dup 8 + allocate if drop 2drop exit then  {: name u entry :}
   included-files @ entry !  u entry cell+ !  name entry 8 + u move
   entry included-files !  1 #included +! ;

\ Keep only the oldest u.
: forget-files ( u -- )
   begin dup #included @ < while
      included-files @  dup @ included-files !  free drop  -1 #included +!
   repeat drop ;
