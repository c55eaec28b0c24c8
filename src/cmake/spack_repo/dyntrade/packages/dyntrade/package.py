"""A recipe for Spack 1.0 or later. It is untried: Spack has never been run on it. See docs/install.md."""
from spack_repo.builtin.build_systems.cmake import CMakePackage

from spack.package import EnvironmentModifications, depends_on, extends, variant, version


class Dyntrade(CMakePackage):
    """Transition paths and welfare gains from changes in trade costs."""

    # There is no archive to fetch. `spack dev-build` builds the checkout in which it is run.
    version("1.1.0")

    variant("python", default=False, description="Build the Python module, and provide for the post-processing")
    variant("formats", default=True, description="Read zip archives and workbooks, and match country codes")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.20:", type="build")
    depends_on("pkgconfig", type="build")

    depends_on("mpi", type=("build", "link", "run"))
    depends_on("petsc@3.18: +mpi +double ~complex")
    depends_on("hdf5@1.10: +mpi")
    # It brings the C interfaces of both BLAS and LAPACK, which not every provider does.
    depends_on("openblas")
    depends_on("zlib-api")
    # The installed library is static, so a program that links it needs these too.
    depends_on("eigen@3.4:")
    depends_on("fmt@9:")
    depends_on("cli11@2.1:")
    depends_on("tomlplusplus@3.3:")
    depends_on("nlohmann-json@3.11:")

    depends_on("libarchive", when="+formats")
    depends_on("expat", when="+formats")
    depends_on("iso-codes", type="build", when="+formats")

    extends("python", when="+python")
    depends_on("python@3.10:", type=("build", "link", "run"), when="+python")
    depends_on("py-pybind11@2.10:", type="build", when="+python")
    depends_on("py-h5py", type="run", when="+python")
    depends_on("py-matplotlib", type="run", when="+python")
    depends_on("py-pandas", type="run", when="+python")

    def cmake_args(self) -> list[str]:
        without_formats = self.spec.satisfies("~formats")
        arguments = [
            self.define("DYNTRADE_TESTS", False),
            self.define("DYNTRADE_READSTAT", False),
            self.define("DYNTRADE_XLSXWRITER", False),
            self.define("CMAKE_DISABLE_FIND_PACKAGE_LibArchive", without_formats),
            self.define("CMAKE_DISABLE_FIND_PACKAGE_EXPAT", without_formats),
            self.define_from_variant("DYNTRADE_PYTHON_MODULE", "python"),
        ]
        if self.spec.satisfies("+python"):
            python = self.spec["python"]
            arguments += [self.define("DYNTRADE_PYTHON", python.command.path),
                          self.define("DYNTRADE_PYTHON_FOLDER", python.package.platlib)]
        return arguments

    def setup_run_environment(self, env: EnvironmentModifications) -> None:
        if self.spec.satisfies("+python"):
            env.set("DYNTRADE_PYTHON", self.spec["python"].command.path)
