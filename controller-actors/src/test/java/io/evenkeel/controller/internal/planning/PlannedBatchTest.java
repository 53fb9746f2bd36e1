package io.evenkeel.controller.internal.planning;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.MigrationLimits;
import io.evenkeel.protocol.internal.routing.BucketMove;
import io.evenkeel.protocol.internal.routing.KeyMove;
import io.evenkeel.protocol.internal.routing.Routing;
import io.evenkeel.protocol.internal.routing.Split;
import io.evenkeel.protocol.internal.stats.PlannedBucket;
import io.evenkeel.protocol.internal.stats.PlannedKey;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PlannedBatchTest {
  private static final Routing ROUTING = Routing.initial(3);
  private static final MigrationLimits LIMITS = new MigrationLimits(1000, 100, 0.25, 10);

  @Test
  void batchesAreBoundedInLoadAndStateAndAnOversizedKeyGoesAlone() {
    List<PlannedKey> keys =
        List.of(
            away("huge", 60, 1),
            away("a", 15, 1),
            away("b", 10, 1),
            away("c", 2, 70),
            away("d", 1, 70));

    assertThat(names(PlannedBatch.cut(keys, List.of(), ROUTING, 100, LIMITS)))
        .containsExactly("[huge]", "[a, b]", "[c]", "[d]");
  }

  @Test
  void aPinnedKeyStaysInTheBatchOfItsBucket() {
    Key key = Key.of("pinned");
    int home = ROUTING.taskOf(key);
    PlannedKey pin = new PlannedKey(new KeyMove(key, home, home), 0, 0);
    PlannedBucket bucket =
        new PlannedBucket(new BucketMove(key.bucket(), home, (home + 1) % 3), 90, 900);

    List<PlannedBatch> steps =
        PlannedBatch.cut(List.of(away("a", 5, 1), pin), List.of(bucket), ROUTING, 100, LIMITS);

    assertThat(names(steps)).containsExactly("[pinned]", "[a]");
    assertThat(steps.get(0).buckets()).containsExactly(bucket.move());
  }

  @Test
  void splitsGoInTheFirstBatchUnlessItShipsMuchState() {
    List<Split> splits = List.of(Split.even(Key.of("hot"), List.of(0, 1)));
    for (double bytes : new double[] {1, 1 << 22}) {
      List<PlannedBatch> steps =
          PlannedBatch.splittingFirst(
              splits,
              PlannedBatch.cut(List.of(away("a", 5, bytes)), List.of(), ROUTING, 100, LIMITS));

      assertThat(names(steps)).isEqualTo(bytes == 1 ? List.of("[a]") : List.of("[]", "[a]"));
      assertThat(steps.get(0).splits()).isEqualTo(splits);
    }
  }

  private static PlannedKey away(String name, double cost, double state) {
    int home = ROUTING.taskOf(Key.of(name));
    return new PlannedKey(new KeyMove(Key.of(name), home, (home + 1) % 3), cost, state);
  }

  private static Stream<String> names(List<PlannedBatch> steps) {
    return steps.stream().map(step -> step.keys().stream().map(KeyMove::key).toList().toString());
  }
}
