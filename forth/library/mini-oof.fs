\ Objects, with the words that Gforth's mini-oof.fs has. An object starts with its
\ class. A class is the size of its objects, its own size, and an xt for each method.

create object  cell , 2 cells ,

: class  ( class -- class class-size object-size )  dup cell+ @ over @ ;
: var    ( class-size offset size "name" -- class-size offset' )  +field ;

: method ( offset object-size "name" -- offset' object-size )
   swap create dup , cell+ swap
   does> ( object -- )  @ over @ + perform ;

: end-class {: parent class-size object-size -- :}
   create here {: child :}
   class-size 0 ?do ['] noop , cell +loop
   parent child parent cell+ @ move  class-size object-size child 2! ;

: >method ( class "name" -- addr )  ' >body @ + ;
: defines ( xt class "name" -- )    >method ! ;
: ::      ( class "name" -- )       >method @ compile, ;
: new     ( class -- object )       align here  over @ allot  tuck ! ;
