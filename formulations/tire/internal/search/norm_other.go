//go:build !amd64

package search

var replace, norm = replacePortable, normPortable
