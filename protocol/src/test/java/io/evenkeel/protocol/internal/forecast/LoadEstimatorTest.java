package io.evenkeel.protocol.internal.forecast;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.evenkeel.protocol.internal.bytes.ByteSink;
import io.evenkeel.protocol.internal.bytes.ByteSource;
import io.evenkeel.protocol.internal.stats.Algorithm;
import io.evenkeel.protocol.internal.stats.KeyLoad;
import io.evenkeel.protocol.internal.stats.KeySample;
import io.evenkeel.protocol.internal.stats.LoadReport;
import io.evenkeel.protocol.internal.stats.TaskActivity;
import io.evenkeel.protocol.internal.stats.TaskSummary;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LoadEstimatorTest {
  private final LoadEstimator estimator = new LoadEstimator();
  private KeyUsage key = new KeyUsage();
  private Algorithm algorithm = Algorithm.LEAN;

  private LoadReport close(double length, KeyUsage... keys) {
    KeySample sample = new KeySample(0, 0);
    estimator.beginSweep(length, algorithm);
    for (int i = 0; i < keys.length; i++) {
      estimator.close(keys[i]);
      estimator.add(sample, "k" + i, 0, 0, keys[i], 1);
    }
    estimator.endSweep(sample);
    return TaskSummary.of(sample, new TaskActivity(0, 0, 0, 1), 0).report();
  }

  private void apply(KeyUsage usage, int tuples, double cost) {
    for (int i = 0; i < tuples; i++) {
      usage.arrive();
      estimator.measured(usage, cost);
    }
  }

  /** The expected load after periods of this length with so many tuples, each of cost 1. */
  private double after(double length, int... tuplesByPeriod) {
    double load = 0;
    for (int tuples : tuplesByPeriod) {
      apply(key, tuples, 1);
      load = close(length, key).expectedLoad();
    }
    return load;
  }

  @Test
  void thePapersAlgorithmsSeeOnlyTheLastPeriod() {
    algorithm = Algorithm.MIXED;
    assertThat(after(1, 500, 7)).isCloseTo(7, withinPercentage(0.01));
    assertThat(after(0.5, 7)).isCloseTo(14, withinPercentage(0.01));
    assertThat(after(1, 0)).isZero();
  }

  @Test
  void periodCountsByItsLength() {
    assertThat(after(1, 400, 400, 400, 440)).isBetween(410.0, 425.0);
    assertThat(after(0.01, 6)).isBetween(410.0, 425.0);
  }

  @Test
  void abruptChangeIsFollowedAtOnceAndThenRefined() {
    after(1, 400, 400, 400);
    assertThat(after(0.03, 270)).isCloseTo(9000, withinPercentage(3));
    assertThat(after(0.03, 310, 305, 315)).isCloseTo(10_000, withinPercentage(2));
  }

  @Test
  void burstLeavesNoTraceInTheAverage() {
    assertThat(after(1, 10, 10, 10, 1000, 10)).isBetween(10.0, 12.0);
  }

  @Test
  void burstsThatDidNotLastAreNotExpectedToAgain() {
    after(1, 10, 10, 10, 1000, 10);
    apply(key, 1000, 1);
    assertThat(new OperatorForecast(List.of(close(1, key))).load(0)).isLessThan(20);
  }

  @Test
  void tuplesThatTheBoltCallsFreeAreNoLoad() {
    apply(key, 200, 0);
    assertThat(close(1, key).expectedLoad()).isZero();

    KeyUsage dear = new KeyUsage();
    for (int i = 0; i < 200; i++) {
      apply(key, 1, 0);
      apply(dear, 1, 1);
    }
    List<KeyLoad> loads = close(1, key, dear).named();
    assertThat(loads)
        .filteredOn(load -> load.cost() > 10)
        .singleElement()
        .satisfies(load -> assertThat(load.cost()).isCloseTo(200, withinPercentage(10)));
  }

  @Test
  void pauseOfTheThreadIsNoChange() {
    after(1, 200, 200);
    apply(key, 199, 1);
    apply(key, 1, 30);
    assertThat(close(1, key).expectedLoad()).isCloseTo(200, withinPercentage(1.5));
  }

  @Test
  void keysKeepTheirOwnCostsAndAnUnmeasuredOneHasTheTypical() {
    KeyUsage dear = new KeyUsage();
    KeyUsage waiting = new KeyUsage();
    for (int i = 0; i < 50; i++) {
      apply(dear, 1, 100);
      apply(key, 40, 1);
    }
    waiting.arrive();
    List<KeyLoad> loads = close(1, key, dear, waiting).named();

    assertThat(loads.get(0).cost()).isCloseTo(2000, withinPercentage(5));
    assertThat(loads.get(1).cost()).isCloseTo(5000, withinPercentage(5));
    assertThat(loads.get(2).cost()).isBetween(1.0, 10.0);
  }

  @Test
  void keyWhoseFirstTupleWasFreeCostsWhatTheOthersNowDo() {
    KeyUsage[] keys = Stream.generate(KeyUsage::new).limit(600).toArray(KeyUsage[]::new);
    Arrays.stream(keys).forEach(usage -> apply(usage, 1, 0.005));
    Arrays.stream(keys, 0, 300).forEach(usage -> apply(usage, 1, 1));

    assertThat(close(1, keys).expectedLoad()).isCloseTo(900, withinPercentage(10));
  }

  @Test
  void tuplesThatMayBeUncountedMakeTheLoadUnsure() {
    after(1, 10_000, 10_000);
    estimator.allowFor(2000);
    apply(key, 8000, 1);
    assertThat(new OperatorForecast(List.of(close(1, key))).uncertainty(0))
        .isBetween(2000.0, 2500.0);
  }

  @Test
  void aLoadThatRestsOnOneTimedTupleMayBeAnything() {
    apply(key, 1, 1000);
    IntStream.range(0, 99).forEach(waiting -> key.arrive());
    OperatorForecast forecast = new OperatorForecast(List.of(close(1, key)));

    assertThat(forecast.uncertainty(0)).isGreaterThan(forecast.load(0) / 2);
  }

  @Test
  void idleKeyFadesButNotAtOnce() {
    after(1, 3, 3, 0, 0);
    assertThat(key.faded()).isFalse();
    after(1, new int[10]);
    assertThat(key.faded()).isTrue();
  }

  @Test
  void historySurvivesAMigrationAndThePeriodThatItCutsIsLeftOut() {
    double before = after(1, 300, 320, 310);
    ByteSink out = new ByteSink();
    key.writeUsage(out);
    key = new KeyUsage();
    key.readUsage(new ByteSource(out.toBytes()));

    assertThat(after(1, 5)).isCloseTo(before, withinPercentage(0.01));
    assertThat(after(1, 330)).isBetween(before + 1, 325.0);
  }
}
