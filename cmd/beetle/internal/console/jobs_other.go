//go:build !unix

package console

const hasJobControl = false

func stopJob() error { return nil }

func onResume(func()) (cancel func()) { return func() {} }
