// The files of NumPy, scipy and PETSc, which are put together here byte by byte.
#include "pack.hpp"
#include "reading.hpp"

#include <algorithm>
#include <cstring>

namespace pyknos::test {
namespace {

using namespace std::complex_literals;
using testing::HasSubstr;

/// The tests run on little-endian machines.
template <class T>
std::string bytes_of(const std::vector<T>& numbers, bool big_endian = false) {
  std::string all;
  for (const T number : numbers) {
    std::string one(sizeof(T), '\0');
    std::memcpy(one.data(), &number, sizeof(T));
    if (big_endian) std::reverse(one.begin(), one.end());
    all += one;
  }
  return all;
}

std::string npy(const std::string& type, const std::string& shape, const std::string& elements, bool fortran = false) {
  const std::string header = "{'descr': '" + type + "', 'fortran_order': " + (fortran ? "True" : "False") +
                             ", 'shape': (" + shape + "), }  \n";
  return std::string("\x93NUMPY\1\0", 8) + bytes_of<std::int16_t>({static_cast<std::int16_t>(header.size())}) + header +
         elements;
}

std::string npy_ints(const std::vector<std::int32_t>& n) {
  return npy("<i4", std::to_string(n.size()) + ',', bytes_of(n));
}
std::string npy_reals(const std::vector<double>& n) { return npy("<f8", std::to_string(n.size()) + ',', bytes_of(n)); }

/// The members of a sparse matrix of 2 x 4.
Members scipy(const std::string& format, Members members) {
  members.emplace_back("format.npy", npy("|S3", "", format));
  members.emplace_back("shape.npy", npy("<i8", "2,", bytes_of<std::int64_t>({2, 4})));
  return members;
}

std::string npz(const Members& members) { return pack("zip", nullptr, members); }

std::string npz_with(Members members, const std::string& name, const std::string& array) {
  for (auto& member : members) {
    if (member.first == name) member.second = array;
  }
  return npz(members);
}

const Entries two_by_four{{1, 1, 1}, {1, 2, 2}, {2, 4, 3}};
const Members csr = scipy(
    "csr",
    {{"indices.npy", npy_ints({1, 0, 3})}, {"indptr.npy", npy_ints({0, 2, 3})}, {"data.npy", npy_reals({2, 1, 3})}});
const Members csc = scipy("csc", {{"indices.npy", npy_ints({0, 0, 1})},
                                  {"indptr.npy", npy_ints({0, 1, 2, 2, 3})},
                                  {"data.npy", npy_reals({1, 2, 3})}});
const Members coo = scipy(
    "coo",
    {{"row.npy", npy_ints({1, 0, 0, 1})}, {"col.npy", npy_ints({3, 1, 0, 3})}, {"data.npy", npy_reals({1, 2, 1, 2})}});
const Members bsr = scipy("bsr", {{"indices.npy", npy_ints({1})},
                                  {"indptr.npy", npy_ints({0, 1})},
                                  {"data.npy", npy("<f8", "1, 2, 2", bytes_of<double>({1, 2, 0, 4}))}});
const Members dia =
    scipy("dia", {{"offsets.npy", npy_ints({0, 1, 2})},
                  {"data.npy", npy("|i1", "3, 4", bytes_of<char>({1, 0, 9, 9, 9, 2, 0, 9, 9, 9, 0, 3}))}});

TEST(NumPy, ReadsEachTypeAndOrder) {
  const Entries pair{{1, 1, 1}, {2, 1, -2}};
  EXPECT_EQ(read(npy_ints({1, -2})), pair);
  EXPECT_EQ(read(npy(">i2", "2L,", bytes_of<std::int16_t>({1, -2}, true))), pair);
  EXPECT_EQ(read(npy(">f4", "2, 1", bytes_of<float>({1, -2}, true))), pair);
  EXPECT_EQ(read(npy("<u8", "1,", std::string(8, '\xff'))), (Entries{{1, 1, 0x1p64}}));
  EXPECT_EQ(read(npy("<c8", "1,", bytes_of<float>({1, -2}))), (Entries{{1, 1, 1. - 2i}}));
  const std::string four = bytes_of<double>({1, 2, 3, 4});
  EXPECT_EQ(read(npy("<f8", "2, 2", four)), (Entries{{1, 1, 1}, {1, 2, 2}, {2, 1, 3}, {2, 2, 4}}));
  EXPECT_EQ(read(npy("<f8", "2, 2", four, true)), (Entries{{1, 1, 1}, {1, 2, 3}, {2, 1, 2}, {2, 2, 4}}));
  expect_refusals({{npy("<f8", "5,", four), "it ends after 4 of the 5 elements"},
                   {npy("<f8", "3,", four), "more than the 3 elements"},
                   {npy("<f8", "1, 2, 2", four), "has 3 dimensions"},
                   {npy("<f16", "2,", four), "astype(float)"},
                   {npy("|O", "", four), "pickled"},
                   {npy("<f8", "9999999999, 9999999999", four), "too many entries"}});
}

TEST(Scipy, ReadsEachFormat) {
  for (const Members& members : {csr, csc, coo, dia}) EXPECT_EQ(read(npz(members)), two_by_four);
  EXPECT_EQ(read(npz(bsr)), (Entries{{1, 3, 1}, {1, 4, 2}, {2, 3, 0}, {2, 4, 4}}));
  EXPECT_EQ(read(npz_with(bsr, "data.npy", npy("<f8", "1, 2, 2", bytes_of<double>({1, 0, 2, 4}), true))),
            read(npz(bsr)));
  EXPECT_EQ(read(npz_with(csr, "format.npy", npy("<U3", "", bytes_of<std::int32_t>({'c', 's', 'r'})))), two_by_four);
  EXPECT_EQ(read(npz(scipy("coo", {{"coords.npy", npy("<i4", "2, 3", bytes_of<std::int32_t>({0, 0, 1, 0, 1, 3}))},
                                   {"data.npy", npy_reals({1, 2, 3})}}))),
            two_by_four);
  EXPECT_EQ(read(compressed("gzip", pack("zip", nullptr, csr, "compression=store,zip64"))), two_by_four);
}

TEST(Scipy, BooleanDuplicatesAreTrueOnce) {
  EXPECT_EQ(read(npz_with(coo, "data.npy", npy("|b1", "4,", bytes_of<char>({1, 0, 1, 1})))),
            (Entries{{1, 1, 1}, {1, 2, 0}, {2, 4, 1}}));
  EXPECT_EQ(read(npz_with(coo, "data.npy", npy("|u1", "4,", bytes_of<char>({1, 0, 1, 1})))),
            (Entries{{1, 1, 1}, {1, 2, 0}, {2, 4, 2}}));
}

TEST(NumPy, AZipOfOneArrayIsAVector) {
  EXPECT_EQ(entries_of(*right_hand_sides_in(npz({{"b.npy", npy_reals({5, 6})}}))), (Entries{{1, 1, 5}, {2, 1, 6}}));
  EXPECT_THAT(
      [] {
        right_hand_sides_in(npz({{"b.npy", npy_reals({5})}, {"x.npy", npy_reals({6})}}));
      },
      testing::ThrowsMessage<Error>(HasSubstr("holds both \"b.npy\" and \"x.npy\"")));
}

TEST(Scipy, FaultsAreNamedAndLimitsHeld) {
  expect_refusals(
      {{npz_with(csr, "indices.npy", npy_ints({1, 4, 3})), "the index in indices.npy 4 at position 1 is out of range"},
       {npz_with(csr, "indices.npy", npy_reals({1, 0, 3})), "indices.npy does not hold integers"},
       {npz_with(csr, "indptr.npy", npy_ints({0, 3})), "indptr.npy holds 2 numbers, but the matrix needs 3"},
       {npz_with(csr, "indptr.npy", npy_ints({0, 3, 2})), "fall from 3 to 2"},
       {npz_with(csr, "indptr.npy", npy_ints({1, 2, 3})), "starts with 1"},
       {npz_with(coo, "row.npy", npy_ints({1, 0, -1, 1})), "the row index -1"},
       {npz_with(csr, "format.npy", npy("|S3", "", "lil")), "convert the matrix with tocsr()"},
       {npz_with(bsr, "shape.npy", npy_ints({2, 5})), "blocks of 2 x 2 do not fill a matrix of 2 x 5"},
       {npz_with(csr, "data.npy", "text"), "data.npy: it is cut short"},
       {npz({csr[0], csr[1]}), "has no shape.npy"},
       {npz({csr[0], csr[0]}), "holds indices.npy twice"}});
  EXPECT_THAT(refusal(npz(csr), {3}), HasSubstr("(max_dimension)"));
  EXPECT_THAT(refusal(npz(csr), {4, 2}), HasSubstr("(max_entries)"));
  EXPECT_THAT(refusal(npz(csr), {4, 3, 20}), HasSubstr("(max_line_bytes)"));
  const std::string bomb =
      npz({{"row.npy", npy_ints(std::vector<int>(9000))}, {"col.npy", npy_ints(std::vector<int>(9000))}});
  EXPECT_THAT(refusal(bomb, {9, 9000, 200, 50'000}), HasSubstr("(max_bytes)"));
}

template <class Integer, class Real = double>
std::string petsc(const std::vector<Integer>& integers, const std::vector<Real>& values) {
  return bytes_of(integers, true) + bytes_of(values, true);
}

template <class Integer = std::int32_t, class Real = double>
std::string petsc_matrix(const std::vector<Real>& values = {1, 2, 3}) {
  return petsc<Integer, Real>({1211216, 2, 4, 3, 2, 1, 0, 1, 3}, values);
}

template <class Integer>
void expect_petsc_files_are_read() {
  const std::string b = petsc<Integer>({1211214, 2}, {5, 6});
  const std::string complex = petsc_matrix<Integer>({1, 0, 2, 0, 3, -1});
  const std::string complex_b = petsc<Integer>({1211214, 2}, {5, 1, 6, 0});
  for (const std::string& rest : {std::string(), b, b + b})
    EXPECT_EQ(read(petsc_matrix<Integer>() + rest), two_by_four);
  EXPECT_EQ(read(complex + complex_b), (Entries{{1, 1, 1}, {1, 2, 2}, {2, 4, 3. - 1i}}));
  EXPECT_EQ(read(b), (Entries{{1, 1, 5}, {2, 1, 6}}));
  EXPECT_EQ(read(petsc<Integer>({1211216, 2, 2, -1}, {1, 2, 3, 4})),
            (Entries{{1, 1, 1}, {1, 2, 2}, {2, 1, 3}, {2, 2, 4}}));
  EXPECT_EQ(entries_of(*right_hand_sides_in(petsc_matrix<Integer>() + b)), read(b));
  EXPECT_EQ(entries_of(*right_hand_sides_in(complex + complex_b)), (Entries{{1, 1, 5. + 1i}, {2, 1, 6}}));
  EXPECT_EQ(right_hand_sides_in(petsc_matrix<Integer>() + petsc<Integer>({1211214, 1}, {5}))->right_hand_sides, 0);
}

TEST(Petsc, ReadsMatricesAndVectorsWithEitherWidthOfIntegers) {
  expect_petsc_files_are_read<std::int32_t>();
  expect_petsc_files_are_read<std::int64_t>();
}

TEST(Petsc, FaultsAreNamedAndLimitsHeld) {
  const std::string single = petsc_matrix<int, float>();
  expect_refusals({{single, "another precision"},
                   {single + petsc<int, float>({1211214, 1}, {1}), "another precision"},
                   {petsc_matrix() + 'x', "does not end where 3 real or complex values"},
                   {petsc_matrix().substr(0, 30), "it ends after 1 of the 3 column indices"},
                   {petsc<int>({1211216, 1, 1, 1, 1, 1}, {1}), "the column index 1 at position 0 is out of range"},
                   {petsc<int>({1211216, 1, 1, 1, 0, 0}, {1}), "hold 0 entries, but its header declares 1"},
                   {petsc<int>({1211216, 1, 1, 1, 2, 0}, {1}), "the row length 2"},
                   {petsc<int>({1211216, -1, 1, 0}, {}), "the negative size -1"},
                   {petsc<int>({1211218, 1, 0}, {}), "neither a matrix nor a vector"},
                   {petsc<std::int64_t>({1211214, 9'999'999'999}, {1}), "may be cut short"}});
  EXPECT_THAT(refusal(petsc_matrix(), {3}), HasSubstr("(max_dimension)"));
  EXPECT_THAT(refusal(petsc_matrix(), {4, 2}), HasSubstr("(max_entries)"));
  EXPECT_THAT(refusal(petsc_matrix(), {4, 3, 1, 50}), HasSubstr("(max_bytes)"));
}

Entries read_as(const std::string& file, PetscValues scalar, PetscSymmetry symmetry = PetscSymmetry::general) {
  return read(file, {}, {scalar, symmetry, {}, [](const std::string& notice) { ADD_FAILURE() << notice; }});
}

std::string notices_about(const std::string& file) {
  std::string all;
  read(file, {}, {{}, {}, {}, [&](const std::string& notice) { all += notice; }});
  return all;
}

TEST(Petsc, ReadsTheScalarTypeThatItIsTold) {
  const Entries complex{{1, 1, 1}, {1, 2, 2}, {2, 4, 3. - 1i}};
  const std::uint64_t one = 0x3fffULL << 48, two = 0x4000ULL << 48, three = 0x40008ULL << 44, minus = 1ULL << 63;
  const std::string quadruple = petsc_matrix<int, std::uint64_t>({one, 0, two, 0, three, 0});
  EXPECT_EQ(read_as(petsc_matrix(), PetscValues::real_double), two_by_four);
  EXPECT_EQ(read_as(petsc_matrix<int, float>(), PetscValues::real_single), two_by_four);
  EXPECT_EQ(read_as(quadruple, PetscValues::real_quadruple), two_by_four);
  EXPECT_EQ(read_as(petsc_matrix({1, 0, 2, 0, 3, -1}), PetscValues::complex_double), complex);
  EXPECT_EQ(read_as(petsc_matrix<int, float>({1, 0, 2, 0, 3, -1}), PetscValues::complex_single), complex);
  EXPECT_EQ(read_as(petsc_matrix<int, std::uint64_t>({one, 0, 0, 0, two, 0, 0, 0, three, 0, minus | one, 0}),
                    PetscValues::complex_quadruple),
            complex);
  EXPECT_THAT([&] { read_as(quadruple, PetscValues::real_double); },
              testing::ThrowsMessage<Error>(HasSubstr("3 values of 8 bytes")));
}

TEST(Petsc, QuadruplePrecisionIsRoundedToTheNearestEvenDouble) {
  const auto rounded = [](int exponent, std::uint64_t high, std::uint64_t low) {
    const std::uint64_t first = static_cast<std::uint64_t>(exponent + 16383) << 48 | high;
    return std::get<2>(
               read_as(petsc<int, std::uint64_t>({1211214, 1}, {first, low}), PetscValues::real_quadruple).at(0))
        .real();
  };
  constexpr std::uint64_t half = 1ULL << 59;  // Of a double's last place.
  EXPECT_EQ(rounded(0, 0, half), 1);
  EXPECT_EQ(rounded(0, 0, half + 1), 1 + 0x1p-52);
  EXPECT_EQ(rounded(0, 0, 3 * half), 1 + 0x1p-51);
  EXPECT_EQ(rounded(-1074, 1ULL << 47, 0), 0x1p-1073);
  EXPECT_EQ(rounded(-1075, 0, 1), 0x1p-1074);
  EXPECT_EQ(rounded(-1075, 0, 0), 0);
  EXPECT_EQ(rounded(-16383, 0, 0), 0);
  EXPECT_EQ(rounded(16384, 0, 0), HUGE_VAL);
  EXPECT_TRUE(std::isnan(rounded(16384, 0, 1)));
  EXPECT_THAT([&] { rounded(1024, 0, 0); }, testing::ThrowsMessage<Error>(HasSubstr("too large for a double")));
}

TEST(Petsc, ValuesThatMayBeOfAnotherTypeGiveANotice) {
  EXPECT_THAT(notices_about(petsc_matrix({1, 0, 2, 0, 3, -1})), HasSubstr("a.mtx: its values have 16 bytes"));
  EXPECT_THAT(notices_about(petsc_matrix<int, float>({1, 0.3F, 2, 0, 3, -1})), HasSubstr("complex-single"));
  EXPECT_THAT(notices_about(petsc_matrix<int, float>({2, 0, -1, 0, 2, 0})), HasSubstr("complex-single"));
  EXPECT_EQ(notices_about(petsc_matrix({26, -1, 0})), "");
  EXPECT_EQ(notices_about(petsc_matrix({0.1, 1e-9, 1.0 / 3})), "");
}

TEST(Petsc, OneTriangleGivesANoticeAndIsMirroredOnRequest) {
  const std::string upper = petsc<int>({1211216, 2, 2, 3, 2, 1, 0, 1, 1}, {1, 2, 3});
  EXPECT_THAT(notices_about(upper), HasSubstr("only the upper triangle, which was taken as the whole matrix"));
  EXPECT_THAT(notices_about(petsc<int>({1211216, 2, 2, 1, 0, 1, 0}, {1})), HasSubstr("only the lower triangle"));
  EXPECT_EQ(notices_about(petsc<int>({1211216, 2, 2, 2, 1, 1, 0, 1}, {1, 2})), "");
  const std::string chain = petsc<int>({1211216, 3, 3, 4, 1, 2, 1, 1, 0, 2, 1}, {1, 1, 1, 1});
  EXPECT_EQ(notices_about(chain), "");
  EXPECT_EQ(read_as(upper, {}), (Entries{{1, 1, 1}, {1, 2, 2}, {2, 2, 3}}));
  EXPECT_EQ(read_as(upper, {}, PetscSymmetry::symmetric), (Entries{{1, 1, 1}, {1, 2, 2}, {2, 1, 2}, {2, 2, 3}}));
  EXPECT_EQ(
      read_as(petsc<int>({1211216, 2, 2, 1, 1, 0, 1}, {2, 5}), PetscValues::complex_double, PetscSymmetry::hermitian),
      (Entries{{1, 2, 2. + 5i}, {2, 1, 2. - 5i}}));
  EXPECT_THAT([&] { read_as(chain, {}, PetscSymmetry::symmetric); },
              testing::ThrowsMessage<Error>(HasSubstr("both triangles")));
}

TEST(Petsc, WholeBlocksOnTheDiagonalAreNotMirrored) {
  const std::string blocks = petsc<int>({1211216, 4, 4, 3, 2, 1, 0, 0, 1, 3, 0}, {5, 7, 5});
  EXPECT_THAT(notices_about(blocks), HasSubstr("only the upper triangle"));
  EXPECT_EQ(read_as(blocks, {}, PetscSymmetry::symmetric), (Entries{{1, 2, 5}, {1, 4, 7}, {2, 1, 5}, {4, 1, 7}}));
}

TEST(Petsc, TheLargestIntegerAsACountLeavesItToTheRows) {
  const std::string file = petsc<int>({1211216, 2, 4, 2147483647, 2, 1, 0, 1, 3}, {1, 2, 3});
  EXPECT_EQ(read(file, {4, 3}), two_by_four);
  EXPECT_THAT(refusal(file, {4, 2}), HasSubstr("has 3 entries, over the limit of 2"));
}

TEST(Mutations, OfBinaryFilesGiveAnErrorOrASoundMatrix) {
  const std::string alphabet(
      "\0\0\1\2\3\x7f\xff"
      "0129,(U'",
      15);
  const std::string b = petsc<int>({1211214, 2}, {5, 6});
  for (const std::string& seed :
       {petsc_matrix() + b, petsc_matrix<std::int64_t>(), npy("<f8", "1, 2", bytes_of<double>({1, 2}))}) {
    expect_mutations_are_safe([&](std::mt19937& random) { return mutated(seed, alphabet, random); }, "a.mtx: ");
  }
  for (const Members& seed : {csr, csc, coo, bsr, dia}) {
    const auto make = [&](std::mt19937& random) {
      const auto& [name, array] = seed[random() % seed.size()];
      const std::size_t kept = random() % 2 == 0 ? 0 : array.find('\n');  // Half the time, only elements change.
      return npz_with(seed, name, array.substr(0, kept) + mutated(array.substr(kept), alphabet, random));
    };
    expect_mutations_are_safe(make, "a.mtx: ");
  }
}

}  // namespace
}  // namespace pyknos::test
