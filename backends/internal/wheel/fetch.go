package wheel

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"html"
	"io"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

// mostBytes is far more than any wheel or index page has.
const mostBytes = 256 << 20

// fetcher gets one pinned wheel.
type fetcher struct {
	pin
	settings settings
	// progress may be nil.
	progress func(done, total int64)
}

// fromIndex returns the wheel from the first of the project's pages that has it.
func (f fetcher) fromIndex(ctx context.Context, project string) ([]byte, error) {
	failures := []error{fmt.Errorf("%s could not be fetched", f.file)}
	for _, page := range f.settings.pages(project) {
		wheel, err := f.fromPage(ctx, page)
		if err == nil {
			return wheel, nil
		}
		failures = append(failures, fmt.Errorf("  %s: %w", withoutLogin(page), err))
	}
	if len(failures) == 1 {
		failures = append(failures, errors.New("  pip's settings have no-index, and no find-links"))
	}
	return nil, errors.Join(failures...)
}

var login = regexp.MustCompile(`//.*@`)

func withoutLogin(address string) string { return login.ReplaceAllString(address, "//") }

func (f fetcher) fromPage(ctx context.Context, page string) ([]byte, error) {
	if !strings.Contains(page, "://") {
		return f.fromFile(filepath.Join(page, f.file))
	}
	address, err := url.Parse(page)
	if err != nil {
		return nil, errors.New("this is not an address")
	}
	if address.Scheme == "file" {
		folder := address.Path
		if runtime.GOOS == "windows" {
			folder = strings.TrimPrefix(folder, "/")
		}
		return f.fromFile(filepath.Join(folder, f.file))
	}
	link, err := f.findLink(ctx, address)
	if err != nil {
		return nil, err
	}
	response, err := f.settings.get(ctx, link)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	return f.readChecked(&meter{Reader: response.Body, total: max(response.ContentLength, 0), report: f.progress})
}

var href = regexp.MustCompile(`(?i)href\s*=\s*["']?([^"'\s>]+)`)

// findLink returns the wheel's address from a page of the simple repository API (PEP 503).
func (f fetcher) findLink(ctx context.Context, page *url.URL) (*url.URL, error) {
	response, err := f.settings.get(ctx, page)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(io.LimitReader(response.Body, mostBytes))
	if err != nil {
		return nil, err
	}
	for _, match := range href.FindAllSubmatch(text, -1) {
		link, err := response.Request.URL.Parse(html.UnescapeString(string(match[1])))
		if err != nil || !strings.EqualFold(path.Base(link.Path), f.file) {
			continue
		}
		if link.User == nil && link.Scheme == page.Scheme && link.Host == page.Host {
			link.User = page.User
		}
		return link, nil
	}
	return nil, errors.New("it does not list the file")
}

func (f fetcher) fromFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return f.readChecked(file)
}

// readChecked returns all of r if that is the pinned wheel.
func (f fetcher) readChecked(r io.Reader) ([]byte, error) {
	wheel, err := io.ReadAll(io.LimitReader(r, mostBytes))
	if err != nil {
		return nil, err
	}
	if digest := fmt.Sprintf("%x", sha256.Sum256(wheel)); digest != f.digest {
		return nil, fmt.Errorf("the file is damaged, or is not %s: its SHA-256 is %s, and should be %s", f.file, digest, f.digest)
	}
	return wheel, nil
}

// meter reports how much has been read.
type meter struct {
	io.Reader
	done, total int64
	report      func(done, total int64)
}

func (m *meter) Read(data []byte) (int, error) {
	n, err := m.Reader.Read(data)
	m.done += int64(n)
	if m.report != nil {
		m.report(m.done, m.total)
	}
	return n, err
}
