package wheel

import (
	"cmp"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// defaultIndex is the one that pip uses when nothing names another.
const defaultIndex = "https://pypi.org/simple"

// settings holds pip's options by their long names, such as "index-url".
type settings map[string]string

// userSettings reads pip's configuration files and then its environment variables,
// so that a later one overrides an earlier one as it does for pip.
func userSettings() settings {
	global, download := settings{}, settings{}
	for _, path := range configFiles() {
		text, _ := os.ReadFile(path) // most of them do not exist
		parseConfig(string(text), map[string]settings{"global": global, "download": download})
	}
	maps.Copy(global, download)
	for _, variable := range os.Environ() {
		name, value, _ := strings.Cut(variable, "=")
		if option, isPips := strings.CutPrefix(name, "PIP_"); isPips && value != "" {
			global[optionName(option)] = value
		}
	}
	return global
}

// configFiles returns the places of pip's configuration, from the least specific.
func configFiles() []string {
	chosen := os.Getenv("PIP_CONFIG_FILE")
	if chosen == os.DevNull {
		return nil
	}
	home, _ := os.UserHomeDir() // without one, there are no files of the user's
	name := "pip.conf"
	var system, user []string
	switch runtime.GOOS {
	case "windows":
		name = "pip.ini"
		system = []string{within(os.Getenv("ProgramData"), "pip")}
		user = []string{within(home, "pip"), within(os.Getenv("APPDATA"), "pip")}
	case "darwin":
		system = []string{"/Library/Application Support/pip"}
		user = []string{within(home, ".pip"), within(home, ".config/pip"), within(home, "Library/Application Support/pip")}
	default:
		for _, folder := range filepath.SplitList(cmp.Or(os.Getenv("XDG_CONFIG_DIRS"), "/etc/xdg")) {
			system = append(system, within(folder, "pip"))
		}
		system = append(system, "/etc")
		user = []string{within(home, ".pip"), cmp.Or(within(os.Getenv("XDG_CONFIG_HOME"), "pip"), within(home, ".config/pip"))}
	}
	if _, err := os.Stat(chosen); err == nil {
		user = nil
	}
	environment := cmp.Or(os.Getenv("VIRTUAL_ENV"), os.Getenv("CONDA_PREFIX"))
	var files []string
	for _, folder := range slices.Concat(system, user, []string{environment}) {
		files = append(files, within(folder, name))
	}
	return append(files, chosen)
}

// within is empty if folder is, so that nothing is read from the current folder by accident.
func within(folder, name string) string {
	if folder == "" {
		return ""
	}
	return filepath.Join(folder, name)
}

// parseConfig adds the options of an INI file to the sections that are wanted.
func parseConfig(text string, sections map[string]settings) {
	var section settings
	var option string
	var optionIndent int
	for line := range strings.Lines(strings.TrimPrefix(text, "\ufeff")) {
		content := strings.TrimSpace(line)
		indent := len(line) - len(strings.TrimLeft(line, " \t"))
		separator := strings.IndexAny(content, "=:")
		switch {
		case content == "" || content[0] == '#' || content[0] == ';':
		case option != "" && indent > optionIndent:
			section[option] += "\n" + content
		case content[0] == '[':
			section, option = sections[strings.Trim(content, "[]")], ""
		case section != nil && separator > 0:
			option, optionIndent = optionName(content[:separator]), indent
			section[option] = strings.TrimSpace(content[separator+1:])
		}
	}
}

func optionName(text string) string {
	name := strings.ToLower(strings.ReplaceAll(strings.TrimSpace(text), "_", "-"))
	return strings.TrimPrefix(name, "--")
}

// pages returns the folders and web pages that may list a project's files, in the order to try.
func (s settings) pages(project string) []string {
	pages := strings.Fields(s["find-links"])
	if slices.Contains([]string{"1", "true", "yes", "on", "y", "t"}, strings.ToLower(s["no-index"])) {
		return pages
	}
	main := cmp.Or(strings.TrimSpace(s["index-url"]), os.Getenv("UV_DEFAULT_INDEX"), os.Getenv("UV_INDEX_URL"), defaultIndex)
	for _, index := range append([]string{main}, strings.Fields(s["extra-index-url"])...) {
		pages = append(pages, strings.TrimSuffix(index, "/")+"/"+project+"/")
	}
	return pages
}
