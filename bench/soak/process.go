package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/milp/milp/internal/medium"
)

// verdictMark starts a verdict, which shares standard output with whatever a solver prints.
const verdictMark = "soak verdict: "

// grace is how long after its time limit a solve counts as hung.
const grace = 5 * time.Second

// serve answers each seed on standard input with a verdict.
func serve(solve func(seed uint64) verdict) error {
	for {
		var seed uint64
		_, err := fmt.Scanln(&seed)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		line, err := json.Marshal(solve(seed))
		if err != nil {
			return err
		}
		fmt.Printf("%s%s\n", verdictMark, line)
	}
}

// process is the second process. It is started when it is needed.
type process struct {
	command *exec.Cmd
	seeds   io.Writer
	lines   *bufio.Scanner
}

func (p *process) start() error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	command := exec.Command(self, append([]string{"-serve"}, os.Args[1:]...)...)
	p.seeds, err = command.StdinPipe()
	if err != nil {
		return err
	}
	output, err := command.StdoutPipe()
	if err != nil {
		return err
	}
	if err := command.Start(); err != nil {
		return err
	}
	p.command = command
	p.lines = bufio.NewScanner(output)
	return nil
}

// stop ends the process, if there is one, and says how it ended.
func (p *process) stop() string {
	if p.command == nil {
		return ""
	}
	_ = p.command.Process.Kill() // it may have died already
	ending := fmt.Sprint(p.command.Wait())
	p.command = nil
	return ending
}

// ask has a seed's model solved. A crash or a hang is a verdict, and no error.
func (p *process) ask(seed uint64) (verdict, error) {
	if p.command == nil {
		if err := p.start(); err != nil {
			return verdict{}, err
		}
	}
	began := time.Now()
	running := p.command.Process
	watchdog := time.AfterFunc(*limit+grace, func() { _ = running.Kill() })
	v, answered := p.exchange(seed)
	inTime := watchdog.Stop()
	if answered && inTime {
		return v, nil
	}
	v = verdict{Failure: crashed, Hard: medium.Generate(seed).Hard, Seconds: time.Since(began).Seconds()}
	if !inTime {
		v.Failure = hung
	}
	v.Detail = v.Failure + ": " + p.stop()
	return v, nil
}

func (p *process) exchange(seed uint64) (v verdict, answered bool) {
	if _, err := fmt.Fprintln(p.seeds, seed); err != nil {
		return v, false
	}
	for p.lines.Scan() {
		_, text, found := strings.Cut(p.lines.Text(), verdictMark)
		if found {
			err := json.Unmarshal([]byte(text), &v)
			return v, err == nil
		}
	}
	return v, false
}
