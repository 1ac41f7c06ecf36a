// std::stable_sort of the keys of rows.ts, each with the number that it carries.
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <vector>

static uint32_t hash(uint32_t k) {
  k = (k ^ (k >> 16)) * 0x7feb352dU;
  k = (k ^ (k >> 15)) * 0x846ca68bU;
  return k ^ (k >> 16);
}

int main() {
  struct Item { double key, carried; };
  std::vector<Item> items(1 << 24);
  double best = 1e300;
  for (int round = 0; round < 2; round++) {
    for (uint32_t k = 0; k < items.size(); k++) items[k] = { (hash(k) + 1.0) / 3e9, double(k) };
    auto start = std::chrono::steady_clock::now();
    std::stable_sort(items.begin(), items.end(), [](const Item &a, const Item &b) { return a.key < b.key; });
    best = std::min(best, std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count());
  }
  std::printf("{\"name\": \"sort\", \"ms\": %.3f, \"check\": %.17g}\n", best, items[items.size() / 3].carried);
}
