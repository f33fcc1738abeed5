package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// The archive has the manual and the examples, and no other source.
func TestTheManualLinksOnlyToWhatTheArchiveHas(t *testing.T) {
	archived := []string{"README.md", "LICENSE", "docs", "examples", "testdata"}
	t.Chdir("../..")
	pages, _ := filepath.Glob("docs/*.md")
	for _, page := range append(pages, "README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, link := range regexp.MustCompile(`\]\(([\w./-]+)(#[\w-]+)?\)`).FindAllStringSubmatch(string(text), -1) {
			target := filepath.ToSlash(filepath.Join(filepath.Dir(page), link[1]))
			top, _, _ := strings.Cut(target, "/")
			if _, err := os.Stat(target); err != nil || !slices.Contains(archived, top) {
				t.Errorf("%s links to %s", page, target)
			}
		}
	}
}
