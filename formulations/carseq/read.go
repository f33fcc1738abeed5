package carseq

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/milp/milp/internal/textin"
)

// ReadFile reads a ROADEF 2005 folder, or the folder of one of its four files, or
// else a CSPLib file.
func ReadFile(ctx context.Context, path string) (*Instance, error) {
	if folder, ok := folderOf(path); ok {
		return readFolder(ctx, os.DirFS(folder), folder)
	}
	return textin.ReadFile(ctx, path, Read)
}

func folderOf(path string) (string, bool) {
	info, err := os.Stat(path)
	if err != nil || info.IsDir() {
		return path, err == nil
	}
	for _, table := range tables {
		if isTable(filepath.Base(path), table) {
			return filepath.Dir(path), true
		}
	}
	return "", false
}

// Read reads a CSPLib file, which errors call name.
func Read(ctx context.Context, r io.Reader, name string) (*Instance, error) {
	lines, err := textin.ReadLines(ctx, r, name, "%", "#")
	if err != nil {
		return nil, err
	}
	header, err := numbers(lines[0], "the first line (cars, options, classes)", 3, 1, maxCars)
	if err != nil {
		return nil, err
	}
	cars, options, classes := header[0], header[1], header[2]
	if options > maxOptions {
		return nil, lines[0].Errorf("%d options are past the limit of %d", options, maxOptions)
	}
	if len(lines) != 3+classes {
		return nil, lines[min(len(lines)-1, 3+classes)].Errorf("%d classes need %d lines of data, and there are %d", classes, 3+classes, len(lines))
	}
	most, err := numbers(lines[1], "the line of each option's N", options, 0, maxWindow)
	if err != nil {
		return nil, err
	}
	window, err := numbers(lines[2], "the line of each option's P", options, 1, maxWindow)
	if err != nil {
		return nil, err
	}
	in := &Instance{Objectives: []Objective{HighPriority}, CSPLib: true}
	for o := range options {
		in.Options = append(in.Options, Option{Name: "option " + strconv.Itoa(o+1), N: most[o], P: window[o], High: true})
	}
	seen := map[string]bool{}
	for _, line := range lines[3:] {
		car, count, err := parseClass(line, options)
		if err != nil {
			return nil, err
		}
		if seen[car.Ident] {
			return nil, line.Errorf("class %s is defined twice", car.Ident)
		}
		seen[car.Ident] = true
		if len(in.Cars)+count > cars {
			return nil, line.Errorf("the classes hold more than the %d cars of the first line", cars)
		}
		for range count {
			in.Cars = append(in.Cars, car)
		}
	}
	if len(in.Cars) != cars {
		return nil, lines[0].Errorf("this line gives %d cars, but the classes hold %d", cars, len(in.Cars))
	}
	return in, nil
}

func parseClass(line textin.Line, options int) (car Car, count int, err error) {
	values, err := numbers(line, "a class (number, cars, and each option)", 2+options, 0, maxCars)
	if err != nil {
		return car, 0, err
	}
	car.Ident = strconv.Itoa(values[0])
	for o, value := range values[2:] {
		if value > 1 {
			return car, 0, line.Errorf("option %d is %d, and must be 0 or 1", o+1, value)
		}
		car.Has = append(car.Has, value == 1)
	}
	return car, values[1], nil
}

func numbers(line textin.Line, what string, count, least, most int) ([]int, error) {
	line.Text = strings.NewReplacer(",", " ", ";", " ").Replace(line.Text)
	fields := line.Fields()
	if len(fields) != count {
		return nil, line.Errorf("%s needs %d numbers, and has %d", what, count, len(fields))
	}
	values := make([]int, count)
	for i, field := range fields {
		var err error
		if values[i], err = field.Int("number "+strconv.Itoa(i+1)+" of "+what, least, most); err != nil {
			return nil, err
		}
	}
	return values, nil
}
