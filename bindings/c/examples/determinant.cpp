// The determinant of the Cauchy matrix 1/(x + i + j y), found from Gaussian elimination modulo primes.
#include <ratrec.h>

#include <iostream>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace {

constexpr size_t size = 3;

struct Field {
    uint64_t p;

    uint64_t sub(uint64_t a, uint64_t b) const { return a >= b ? a - b : a + p - b; }
    uint64_t mul(uint64_t a, uint64_t b) const { return static_cast<__uint128_t>(a) * b % p; }
    uint64_t inverse(uint64_t base) const {
        uint64_t power = 1;
        for (uint64_t exponent = p - 2; exponent > 0; exponent /= 2) {
            if (exponent % 2) power = mul(power, base);
            base = mul(base, base);
        }
        return power;
    }
};

using Matrix = std::vector<std::vector<uint64_t>>;

uint64_t determinant(Field field, Matrix rows) {
    uint64_t product = 1;
    for (size_t k = 0; k < size; k++) {
        size_t pivot = k;
        while (pivot < size && rows[pivot][k] == 0) pivot++;
        if (pivot == size) return 0;
        if (pivot != k) product = field.sub(0, product);
        std::swap(rows[pivot], rows[k]);
        product = field.mul(product, rows[k][k]);
        uint64_t inverse = field.inverse(rows[k][k]);
        for (size_t i = k + 1; i < size; i++) {
            uint64_t factor = field.mul(rows[i][k], inverse);
            for (size_t j = k; j < size; j++) rows[i][j] = field.sub(rows[i][j], field.mul(factor, rows[k][j]));
        }
    }
    return product;
}

// Nothing, if an entry has a pole there.
std::optional<uint64_t> value_at(Field field, uint64_t x, uint64_t y) {
    Matrix rows(size, std::vector<uint64_t>(size));
    for (size_t i = 0; i < size; i++) {
        for (size_t j = 0; j < size; j++) {
            uint64_t denominator = (x + i + field.mul(j, y)) % field.p;
            if (denominator == 0) return std::nullopt;
            rows[i][j] = field.inverse(denominator);
        }
    }
    return determinant(field, std::move(rows));
}

int black_box(void *, const ratrec_batch *batch) noexcept {
    for (size_t i = 0; i < batch->count; i++) {
        std::optional<uint64_t> value = value_at(Field{batch->prime}, batch->points[2 * i], batch->points[2 * i + 1]);
        batch->failed[i] = !value;
        batch->values[i] = value.value_or(0);
    }
    return 0;
}

}  // namespace

int main() {
    std::unique_ptr<ratrec_job, decltype(&ratrec_job_free)> job(ratrec_job_new(), ratrec_job_free);
    ratrec_results *results = nullptr;
    char *text = nullptr;
    bool has_failed = ratrec_job_set(job.get(), "vars", "x,y") || ratrec_job_set(job.get(), "factored", "true") ||
                      ratrec_reconstruct(job.get(), 2, 1, black_box, nullptr, &results) ||
                      ratrec_result_text(results, 0, "text", &text);
    (has_failed ? std::cerr : std::cout) << (has_failed ? ratrec_error() : text) << '\n';
    ratrec_string_free(text);
    ratrec_results_free(results);
    return has_failed;
}
