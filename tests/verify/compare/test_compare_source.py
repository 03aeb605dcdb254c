import pytest

from legdiff_verify import RefusalError

A, B = "0.577350269189626", "0.774596669241483"  # sqrt(1/3) and sqrt(3/5)
X, W = ("0.339981043584856", "0.861136311594053"), ("0.652145154862546", "0.347854845137454")

PROGRAMS = {
    "formulas.c": f"""
        void rule(int n, real *X, real *W) {{ switch (n) {{
          case 3: X[0] = -sqrt(0.6); X[1] = 0; X[2] = -X[0];
                  W[0] = 5.0/9; W[1] = (real)8/9; W[2] = W[0]; break;
          case 4: /* x[0] = 0.3 */ X[0] = Q({X[0]}); X[1] = static_cast<T>({X[1]}L);
                  W[0] = (18 + std::sqrt(30.))/36; W[1] = CONSTANT(T, 53, {W[1]});
                  for (int i = 0; i < 2; i++) X[3 - i] = -X[i]; }} }}""",
    "padded.h": f"""
        #include <vector>
        const double t[3][3] = {{{{-{A}, {A}, 0}}, {{-{B}, 0, {B}}}, {{{X[0]}, {X[1]}, 0}}}};
        const double c[3][3] = {{{{1, 1}}, {{5./9, 8./9, 5./9}}, {{{W[0]}, {W[1]}, 0}}}};""",
    "macro.h": f"""
        #define TABLE {{{{{A}, -{A}, 0, {B}, -{B}, {X[0]}, {X[1]}}}, \\
                        {{1., 1., 8./9, 5./9, 5./9, {W[0]}, {W[1]}}}}}""",
    "calls.cpp": f"void f() {{ rule.add({X[0]}, {W[0]});\n rule.add({X[1]}, {W[1]}); }}",
    "fields.cpp": f"p[0].x = {X[0]}; p[0].w = {W[0]};\np[1].x = {X[1]}; p[1].w = {W[1]};",
    "old.f": f"""
C     X(1) = 0.5
      DO 10 I = 1, 2
   10 E(5-I) = -E(I)
      DATA W, X /0.65214 51548 62546 D0, {W[1]}D0,
     &           {X[0]}D0, {X[1]}D0/""",
    "kronrod.f90": f"""
        data xk(1), xk(2), xk(3), xk(4), xk(5) / 0.97656d0, {X[1]}d0, 0.64029d0, &
          ! a comment inside
          {X[0]}d0, 1*0d0 /
        data wg(1) / {W[1]}d0 /
        data wg(2) / {W[0]}d0 /""",
    "shaped.f90": f"real(dp) :: t(2,2)= reshape([{X[0]}_dp, {W[0]}_dp, {X[1]}_8, {W[1]}q0], [2,2])",
    "rules.py": f'''
        """x = [{A}, 0.1]"""
        R: dict = {{4: {{"x": [mpf("{X[0]}"), {X[1]}], "w": np.array([{W[0]}, {W[1]}], float)}}}}
        x, w = np.array([-1, 1]) / np.sqrt(3), [1, 1]''',
    "unnamed.txt": f"double a[] = {{{X[0]}, {X[1]}}};\ndouble b[] = {{{W[0]}, {W[1]}}};",
}


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_rule_is_found_however_it_is_written_and_a_typo_gets_its_line(compared, name):
    text = PROGRAMS[name]
    result = compared(text, name)
    assert result.right
    assert "outside any" not in result.reading
    for number in (X[1], W[1]):
        typo = (
            number[:6] + number[7] + number[6] + number[8:]
            if number == W[1]
            else number[:-3] + "953"
        )
        rows = compared(text.replace(number, typo), name).rows
        line = text[: text.index(number)].count("\n") + 1
        assert [row.line for row in rows if not row.right] == [line]


def test_whole_numbers_divide_as_their_language_has_it(compared):
    text = f"x[0] = 0; x[1] = {B}; w[0] = 8/9; w[1] = 5/9;"
    assert compared(text, "rule.py").right
    assert not compared(text, "rule.c").right


def test_a_formula_is_as_good_as_its_literals(compared):
    text = "x = [0.5 * (1 - {0}), 0.5 * (1 + {0})]\nw = [0.5, 0.5]"
    assert compared(text.format(A), "rule.py", digits=14).right
    assert not compared(text.format("0.57735"), "rule.py", digits=14).right


@pytest.mark.parametrize(
    "text",
    [
        f"x[] = {{0, {B}}}; w[] = {{5./9, 8./9, 5./9}};",  # a half with a whole
        f"double x[3] = {{0, {B}}}, w[3] = {{8./9, 5./9}};",  # shorter than declared
        f"x[] = {{-{B}, 0, 0, {B}}}; w[] = {{5./9, 8./9, 8./9, 5./9}};",  # no two halves
        f"x[] = {{{X[1]}, {X[0]}, {X[0]}, {X[1]}}};",  # signs lost, and no product rule
        f"x[] = {{{X[0]}, {X[1]}}}; w[] = {{0.478628670499366, 0.236926885056189}};",  # of n = 5
        f"x[] = {{{A}}}; w[] = {{2.0}};",
    ],
)
def test_right_numbers_that_make_no_rule_are_wrong(compared, text):
    assert not all(row.right for row in compared(text, "rule.c").rows)


def test_numbers_outside_a_rule_are_judged_one_by_one(compared):
    text = (
        "const double a = {}; double square[4][2] = {{{{-a, -a}}, {{a, -a}}, {{a, a}}, {{-a, a}}}};"
    )
    assert compared(text.format(A), "element.c").right
    for typo in ("0.577350269198626", "0.677350269189626", "0.57350269189626"):
        assert not compared(text.format(typo), "element.c").right


def test_other_arrays_are_named_and_one_named_like_a_rule_is_undecided(compared):
    rule = f"double x4[] = {{{X[0]}, {X[1]}}};\n"
    result = compared(rule + "double fit[] = {0.2588190451, 0.9659258263};", "rule.c")
    assert result.right
    assert "fit (line 2)" in result.notes[0]
    result = compared(rule + "double x6[] = {0.2588190451, 0.9659258263};", "rule.c")
    assert not result.right
    assert "x6 (line 2)" in result.undecided[0]


def test_an_element_that_cannot_be_worked_out_is_undecided(compared):
    result = compared(f"x = [-{B}, middle(), {B}]\nw = [5/9, 8/9, 5/9]", "rule.py")
    assert all(row.right for row in result.rows)
    assert not result.right


def test_a_float_does_not_pass_in_an_array_of_doubles(compared):
    assert compared("float x[] = {-0.577350258827209, 0.577350258827209};", "rule.c").right
    assert not compared("double x[] = {-0.577350258827209, 0.577350258827209};", "rule.c").right


def test_fortran_literals_without_a_kind_get_a_note(compared):
    assert "single precision" in compared(f"x = [-{A}, {A}]", "rule.f90").notes[0]
    assert not compared(f"x = [-{A}d0, {A}d0]", "rule.f90").notes


@pytest.mark.parametrize(
    ("name", "text", "single", "double"),
    [
        ("rule.c", "double x[] = {{-{0}{1}, {0}{1}}};", "f", ""),
        ("rule.c", "const double a = {0}{1};", "f", ""),
        ("rule.f90", "real(8), parameter :: x(2) = [-{0}{1}, {0}{1}]", "", "d0"),
        ("rule.f90", "real(dp) :: x(2)\nx(1) = -{0}{1}\nx(2) = -x(1)", "e0", "_dp"),
        ("rule.f90", "real(real64) :: x(2) = [-1/sqrt(3.0{1}), 1/sqrt(3.0{1})]", "", "d0"),
        ("rule.f90", "real(8) :: x(2) = [-1, 1]*sqrt({1}(1.0)/3.0)", "1*", "dble"),
        ("rule.f90", "real*8 :: x(2) = [0.5*(1 - {0}{1}), 0.5*(1 + {0}{1})]", "", "d0"),
        ("rule.f", "      DOUBLE PRECISION X(2)\n      DATA X /-{0}{1}, {0}{1}/", "", "D0"),
    ],
)
def test_a_double_is_judged_by_what_its_compiler_stores(compared, name, text, single, double):
    assert compared(text.format(A, double), name, digits=14).right
    result = compared(text.format(A, single), name)
    assert not result.right
    assert "single precision" in result.notes[0]
    assert compared(text.format(A, single), name, digits=6).right


@pytest.mark.parametrize("gap", [" ", "; "])
def test_numbers_without_commas_are_undecided(compared, gap):
    result = compared(f"x = [{X[0]}{gap}{X[1]}];", "rule.m")
    assert "no comma" in result.undecided[0]


def test_a_mistyped_subscript_is_undecided(compared):
    text = f"x[0] = {X[0]}; x[{{}}] = {X[1]}; w[0] = {W[0]}; w[1] = {W[1]};"
    assert compared(text.format(1), "rule.c").right
    assert "subscripts" in compared(text.format(2), "rule.c").undecided[0]


def test_weights_that_cannot_be_worked_out_are_undecided(compared):
    result = compared(f"x = [-{B}, 0, {B}]\nw = [5//9, 8//9, 5//9]", "rule.py")
    assert result.undecided == ("w, whose line 2 cannot be worked out",)


def test_a_python_list_is_repeated_and_not_multiplied(compared):
    assert "nodes only" not in compared(f"x = [-{A}, {A}]\nw = [1.0] * 2", "rule.py").reading
    nodes = f"x = [-{X[1]}, -{X[0]}, {X[1]}, {X[0]}]\n"
    assert compared(nodes + f"w = [{W[1]}, {W[0]}] * 2", "rule.py").right
    assert not compared(nodes + f"w = [{W[0]}, {W[1]}] * 2", "rule.py").right


def test_a_scalar_that_is_named_like_the_others_and_fits_nothing_is_undecided(compared):
    text = "const double w1 = 0.362683783378362, w2 = {}, g = 9.80665;"  # of 8 points
    assert compared(text.format("0.313706645877887"), "rule.c").right
    assert "w2 (line 1)" in compared(text.format("0.317306645877887"), "rule.c").undecided[0]


def test_the_weights_of_a_product_rule_are_said_to_be_left_out(compared):
    rows = ", ".join(f"{{{x}, {y}, 0.2268518519}}" for x in X for y in X)
    assert "the rest of q" in compared(f"double q[][3] = {{{rows}}};", "rule.c").notes[0]


def test_columns_read_the_rows_of_an_array_as_a_table(compared):
    text = "double data[2][3] = {\n{2, 0.5, -0.125},\n{3, 0.5, -0.4357}};"
    rows = compared(text, "data.c", columns=["n", "x", "value"]).rows
    assert [(row.line, row.right) for row in rows] == [(3, False), (2, True)]


def test_source_is_never_run(compared, tmp_path):
    marker = tmp_path / "ran"
    assert compared(f"open({str(marker)!r}, 'w')\nx = [-{A}, {A}]\ny = 9**9**9**9", "rule.py").right
    assert not marker.exists()


@pytest.mark.parametrize(
    "text", ["", "int main() { return 0; }", "x = " + "{" * 500, "x = } = ( ["]
)
def test_source_without_a_rule_is_refused(compared, text):
    with pytest.raises(RefusalError):
        compared(text, "rule.c")
