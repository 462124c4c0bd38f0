package main

import (
	"os/exec"
	"regexp"
	"strconv"
	"testing"
	"time"

	lua "github.com/yuin/gopher-lua"
	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

// The peers get the logic of BenchmarkCheckDigit, compiled beforehand and unrolled as it is.
const (
	checkedNumber = "13585628"
	luaCheck      = `local byte = string.byte
function check(n)
  local a, b, c, d, e, f, g, h = byte(n, 1, 8)
  return ((a-48)*2 + (b-48)*7 + (c-48)*6 + (d-48)*5 + (e-48)*4 + (f-48)*3 + (g-48)*2 + (h-48)) % 11 == 0
end`
	starlarkCheck = `def check(n):
  a, b, c, d, e, f, g, h = n.elem_ords()
  return ((a-48)*2 + (b-48)*7 + (c-48)*6 + (d-48)*5 + (e-48)*4 + (f-48)*3 + (g-48)*2 + (h-48)) % 11 == 0`
)

var machineResult = regexp.MustCompile(`([\d.]+) ns/op.*\s(\d+) allocs/op`)

func benchProgram() {
	// The VM is internal to keydisc, so its own benchmark is run.
	command := exec.Command("go", "test", "-run=^$", "-bench=CheckDigit/machine", "-count=3",
		"-benchtime="+scaled(time.Second).String(), "./format/internal/vm")
	command.Dir = "../.."
	var times []float64
	results := machineResult.FindAllStringSubmatch(string(must(command.Output())), -1)
	for _, result := range results {
		times = append(times, must(strconv.ParseFloat(result[1], 64)))
	}
	ours := median(times)
	report("keydisc", "%6.0f ns, %s allocations", ours, results[0][2])

	peer := func(name string, run func() bool) {
		const runs = 1_000_000
		took := medianOf(3, func() time.Duration {
			return timed(func() {
				for range scaled(runs) {
					if !run() {
						panic(name + " refuses the number")
					}
				}
			})
		})
		each := float64(took) / float64(scaled(runs))
		allocations := testing.AllocsPerRun(100, func() { run() })
		report(name, "%6.0f ns, %.0f allocations: keydisc is %.1f times as fast", each, allocations, each/ours)
	}
	peer("gopher-lua", luaChecker())
	peer("starlark-go", starlarkChecker())
}

func luaChecker() func() bool {
	state := lua.NewState()
	check(state.DoString(luaCheck))
	function, number := state.GetGlobal("check"), lua.LValue(lua.LString(checkedNumber))
	return func() bool {
		state.Push(function)
		state.Push(number)
		state.Call(1, 1)
		defer state.Pop(1)
		return state.Get(-1) == lua.LTrue
	}
}

func starlarkChecker() func() bool {
	thread := &starlark.Thread{}
	function := must(starlark.ExecFileOptions(&syntax.FileOptions{}, thread, "check", starlarkCheck, nil))["check"]
	arguments := starlark.Tuple{starlark.String(checkedNumber)}
	return func() bool { return must(starlark.Call(thread, function, arguments, nil)) == starlark.True }
}
