\ The tester of ttester.fs, with the older names too.

require ttester.fs

synonym { t{
synonym } }t
