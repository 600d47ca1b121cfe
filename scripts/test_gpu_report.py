"""Tests scripts/gpu_report.sh on a copy of the scripts, with mocks of the GPU's tools, the build and the programs.

CTest is the real one. Nothing is compiled or installed.
"""

import json
import os
import shutil
import socket
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

USER = "adalovelace"
NVIDIA_SMI = """case $1 in
  -L) echo 'GPU 0: Mock 100 (UUID: GPU-1234)' ;;
  --query-gpu=compute_cap) echo "$CAPABILITY" ;;
  *) echo "Mock 100, 580.1, 81920 MiB, $CAPABILITY" ;;
esac"""
ROCMINFO = """echo "  Name:   Mock CPU
  Marketing Name:   Mock CPU
  Name:   $AGENT
  Uuid:   GPU-1234
  Marketing Name:   Mock 200
      Name:   amdgcn-amd-amdhsa--$AGENT"
"""
PRIVATE = 'echo "at $(uname -n), $USER ran -I$PWD/x and $HOME/y"'
RACE = {
    "context": {"host_name": socket.gethostname()},
    "benchmarks": [
        {
            "name": "spmv/Cuda/m/auto/iterations:1/manual_time",
            "iterations": 1,
            "real_time": 12.5,
            "time_unit": "us",
            "speedup": 1.5,
            "of_limit": float("nan"),
            "label": "pyknos: tiled",
        },
        {"name": "spmv/Cuda/m/csx/iterations:1/manual_time", "error_occurred": True, "error_message": "refused: no"},
    ],
}


class GpuReport(unittest.TestCase):
    def setUp(self) -> None:
        self.top = Path(tempfile.mkdtemp()).resolve()
        self.addCleanup(shutil.rmtree, self.top)
        self.home = self.top / USER
        self.project = self.home / "pyknos"
        shutil.copytree(Path(__file__).parent, self.project / "scripts")
        with (self.project / "scripts/lib/kokkos.sh").open("a") as script:
            script.write('need_packages() { :; }\nis_debian() { :; }\nbuild_kokkos() { echo "Kokkos for $*"; }\n')
        self.mock("path/nvidia-smi", NVIDIA_SMI)
        self.mock("path/rocminfo", "exit 1")
        self.mock("path/nvcc", "[ $1 = --version ] && echo 'Cuda tools, release 13.0' || echo sm_75 sm_80 sm_90")
        self.mock("path/hipcc", "echo 'HIP version: 5.2'")
        self.mock("path/cmake", "echo '-- Pyknos: Kokkos 3.4.01 with MOCK, from /opt'")
        self.mock("path/ninja", f'cp -r "{self.top}/built/." "$2"')
        self.mock("built/bin/perf_spmv", f"echo \"$*\" >>'{self.top}/races'; echo '{json.dumps(RACE)}'")
        self.mock("built/bin/pyknos", """echo '{"converged": true}'""")
        self.set_tests(good="exit 0")

    def mock(self, name: str, body: str) -> None:
        path = self.top / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)

    def set_tests(self, **bodies: str | None) -> None:
        """A test without a body is one whose program did not build."""
        lines = []
        for name, body in bodies.items():
            if body is not None:
                self.mock(f"built/bin/test_{name}", body)
            lines += [
                f"add_test({name} bin/test_{name})",
                f"set_tests_properties({name} PROPERTIES SKIP_RETURN_CODE 77)",
            ]
        (self.top / "built/CTestTestfile.cmake").write_text("\n".join(lines) + "\n")

    def script(self, status: int, *arguments: str, **variables: str) -> str:
        """Runs it from the home folder, checks its exit status, and gives what it printed."""
        path = f"{self.top}/path:{os.environ['PATH']}"
        environment = {"PATH": path, "HOME": str(self.home), "USER": USER, "CAPABILITY": "8.0"} | variables
        command = ["pyknos/scripts/gpu_report.sh", *arguments]
        done = subprocess.run(command, cwd=self.home, env=environment, capture_output=True, text=True)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stdout + done.stderr

    def report(self) -> Any:
        text = (self.project / "build/gpu-report.json").read_text()
        for private in (USER, str(self.top), "host_name", "GPU-1234", "NaN"):
            self.assertNotIn(private, text)
        return json.loads(text)

    def test_a_clean_run_reports_the_machine_and_the_figures(self) -> None:
        self.assertIn(f"The report is in {self.project}/build/gpu-report.json", self.script(0))
        report = self.report()
        self.assertEqual(
            report["gpus"], [{"name": "Mock 100", "driver": "580.1", "memory": "81920 MiB", "capability": "8.0"}]
        )
        self.assertEqual(report["compilers"]["nvcc"], "release 13.0")
        self.assertEqual(report["build"], {"result": "passed", "kokkos": "3.4.01 with MOCK"})
        auto = dict(name="auto", kind="pyknos", format="tiled", microseconds=12.5, speedup=1.5, of_limit=None)
        self.assertEqual(report["races"][0]["contenders"], [auto, {"name": "csx", "refused": "no"}])
        self.assertEqual(report["solves"][0]["figures"], {"converged": True})
        self.assertIn("--space Cuda --contenders auto,formats,peers", (self.top / "races").read_text())

    def test_failures_stop_nothing_and_keep_their_tails_without_private_names(self) -> None:
        self.set_tests(bad=f"seq 100000; {PRIVATE}; exit 1", missing=None, skipped="exit 77", good="exit 0")
        self.mock("built/bin/pyknos", f"""echo '{{"converged": false}}'; {PRIVATE} >&2; exit 1""")
        self.script(1)
        report = self.report()
        self.assertEqual([test["result"] for test in report["tests"]], ["failed", "failed", "skipped", "passed"])
        self.assertEqual(
            report["tests"][0]["output"][-2:],
            ["100000", "at <host>, <user> ran -I<project>/build/cuda_report/x and <home>/y"],
        )
        self.assertEqual(report["races"][-1]["result"], "passed")
        self.assertEqual(report["solves"][-1]["figures"], {"converged": False})
        self.assertEqual(report["solves"][-1]["result"], "failed")

    def test_a_faulty_format_leaves_the_race_of_the_automatic_choice(self) -> None:
        fault = 'case $4 in *formats*) echo "$6: fault" >&2; exit 1 ;; esac'
        self.mock("built/bin/perf_spmv", f"{fault}; echo '{json.dumps(RACE)}'")
        (self.home / "my a.mtx").touch()
        self.script(1, "my a.mtx")
        [race] = self.report()["races"]
        self.assertEqual((race["matrix"], race["result"]), ("my a.mtx", "failed"))
        self.assertEqual(race["output"], ["<home>/my a.mtx: fault"])
        self.assertEqual(race["contenders"][0]["speedup"], 1.5)

    def test_a_failed_build_is_reported_and_old_programs_are_not_run(self) -> None:
        self.script(0)
        self.mock("path/ninja", 'echo "$PWD/a.cpp: error: no"; exit 1')
        self.script(1)
        report = self.report()
        self.assertEqual(report["build"]["errors"], ["<project>/a.cpp: error: no"])
        self.assertEqual({run["result"] for part in ("tests", "races", "solves") for run in report[part]}, {"failed"})

    def test_kokkos_is_built_again_only_for_another_generation(self) -> None:
        stamp = self.project / "build/deps/cuda/.complete"
        stamp.parent.mkdir(parents=True)
        stamp.write_text("sm_80\n")
        self.assertNotIn("Kokkos for", self.script(0, CAPABILITY="8.9"))
        self.assertIn("Kokkos for cuda sm_90", self.script(0, CAPABILITY="9.0"))
        self.assertIn("Kokkos for cuda sm_75", self.script(0, PYKNOS_GPU_ARCHITECTURE="sm_75"))

    def test_an_amd_gpu_races_in_the_hip_space(self) -> None:
        self.mock("path/nvidia-smi", "exit 9")
        self.mock("path/rocminfo", ROCMINFO)
        self.assertIn("but not\ngfx1100", self.script(1, AGENT="gfx1100"))
        self.assertIn("Kokkos for hip gfx908", self.script(0, AGENT="gfx908"))
        self.assertEqual(
            [(gpu["name"], gpu["architecture"]) for gpu in self.report()["gpus"]], [("Mock 200", "gfx908")]
        )
        self.assertIn("--space HIP ", (self.top / "races").read_text())

    def test_what_the_user_must_put_right_stops_it_before_the_build(self) -> None:
        self.assertIn("usage:", self.script(2, "--fast"))
        self.assertIn("absent.mtx is not a file", self.script(1, "absent.mtx"))
        self.assertIn("cannot compile for sm_70", self.script(1, CAPABILITY="7.0"))
        self.assertIn("PYKNOS_GPU_ARCHITECTURE", self.script(1, CAPABILITY="[N/A]"))
        self.mock("path/nvidia-smi", "exit 9")
        self.assertIn("this needs a GPU", self.script(1))
        self.assertFalse((self.project / "build").exists())


if __name__ == "__main__":
    unittest.main()
