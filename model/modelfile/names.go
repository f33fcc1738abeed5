package modelfile

import (
	"fmt"
	"path/filepath"
	"strings"
)

// These formats can only be read.
const (
	mathProg Format = "mathprog"
	amplNL   Format = "nl"
)

var extensions = map[string]Format{".mps": MPS, ".lp": LP, ".mof.json": MOF, ".mod": mathProg, ".nl": amplNL}

const unpackFirst = "unpack it first, or pack it with gzip"

// foreign says, for the formats that are known but not read, what each is and how to convert it.
var foreign = map[string]struct{ what, advice string }{
	".gms":   {"a GAMS model", "have GAMS write it as MPS, with its solver CONVERT and the option CplexMPS"},
	".zpl":   {"a ZIMPL model", "convert it with zimpl -t mps FILE"},
	".cip":   {"a model in SCIP's own format", throughSCIP},
	".pip":   {"a polynomial program in SCIP's PIP format", throughSCIP},
	".osil":  {"an OSiL model", throughSCIP},
	".opb":   {"a pseudo-Boolean problem", throughSCIP},
	".wbo":   {"a weighted pseudo-Boolean problem", throughSCIP},
	".cnf":   {"a DIMACS satisfiability problem", throughSCIP},
	".fzn":   {"a FlatZinc model", throughSCIP},
	".mzn":   {"a MiniZinc model", "have minizinc write it as MPS, with a MIP solver and --writeModel"},
	".cbf":   {"a model in the Conic Benchmark Format", throughJuMP},
	".dat-s": {"a semidefinite program in SDPA's format", "semidefinite constraints are not supported in any format"},
	".qplib": {"a QPLIB instance", "the library offers each instance as an .lp file too"},
	".sav":   {"a model in CPLEX's binary format", "in CPLEX, read it and write FILE.mps"},
	".rew":   {"an MPS file without its names", "rename it to end in .mps"},
	".qps":   {"an MPS file with a quadratic objective", "rename it to end in .mps"},
	".rlp":   {"an LP file without its names", "rename it to end in .lp"},
	".glp":   {"a model in GLPK's own format", "convert it with glpsol --glp FILE --check --wlp OUT.lp"},
	".mos":   {"an Xpress Mosel model", "have Mosel write it with exportprob"},
	".lg4":   {"a LINGO model", "have LINGO export it as MPS"},
	".lng":   {"a LINGO model", "have LINGO export it as MPS"},
	".ltx":   {"a LINDO model", "have LINDO export it as MPS"},
	".pb":    {"a protocol buffer, as OR-Tools writes", throughORTools},
	".pbtxt": {"a protocol buffer, as OR-Tools writes", throughORTools},
	".zip":   {"a zip archive", unpackFirst},
	".7z":    {"a 7-Zip archive", unpackFirst},
	".xz":    {"packed by xz", unpackFirst},
	".zst":   {"packed by Zstandard", unpackFirst},
	".tar":   {"a tar archive", unpackFirst},
}

const (
	throughSCIP    = `convert it with scip -c "read FILE write problem OUT.lp quit"`
	throughJuMP    = `in JuMP, convert it with write_to_file(read_from_file(FILE), "OUT.mof.json")`
	throughORTools = "have OR-Tools export it as MPS"
)

// split returns a name's extension, in lower case, and ".gz", ".bz2" or no packing.
func split(path string) (extension, packing string) {
	path = strings.ToLower(path)
	if last := filepath.Ext(path); last == ".gz" || last == ".bz2" {
		path = strings.TrimSuffix(path, last)
		packing = last
	}
	if strings.HasSuffix(path, ".mof.json") {
		return ".mof.json", packing
	}
	return filepath.Ext(path), packing
}

// named returns the format that a name gives, if any, and its packing.
func named(path string) (format Format, packing string) {
	extension, packing := split(path)
	return extensions[extension], packing
}

// Recognizes reports whether the name of a file gives a format that [Read] takes.
func Recognizes(path string) bool { return CheckName(path) == nil }

// CheckName returns nil if [Read] takes a file of this name. Otherwise the error wraps
// [ErrFormat]. If the name is that of another tool's format, it says which, and how
// to convert the file.
func CheckName(path string) error {
	extension, _ := split(path)
	if extensions[extension] != "" {
		return nil
	}
	if f, known := foreign[extension]; known {
		return fmt.Errorf("%s is %s: %s; %w", path, f.what, f.advice, ErrFormat)
	}
	return fmt.Errorf("%s: %w", path, ErrFormat)
}
