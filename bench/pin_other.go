//go:build !linux

package bench

// pin does nothing: only Linux is pinned.
func pin() (unpin func(), pinned bool) { return func() {}, false }
