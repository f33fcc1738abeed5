//go:build !linux

package native

// checkWhole has nothing to do where the loader checks a file's length itself.
func checkWhole(string) error { return nil }

func withCause(err error) error { return err }
