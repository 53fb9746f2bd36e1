package io.evenkeel.bridge.internal.window;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.storm.windowing.CountEvictionPolicy;
import org.apache.storm.windowing.CountTriggerPolicy;
import org.apache.storm.windowing.DefaultEvictionContext;
import org.apache.storm.windowing.EvictionPolicy;
import org.apache.storm.windowing.TimeEvictionPolicy;
import org.apache.storm.windowing.WaterMarkEvent;
import org.apache.storm.windowing.WatermarkCountEvictionPolicy;
import org.apache.storm.windowing.WatermarkCountTriggerPolicy;
import org.apache.storm.windowing.WatermarkTimeEvictionPolicy;
import org.apache.storm.windowing.WatermarkTimeTriggerPolicy;
import org.apache.storm.windowing.WindowLifecycleListener;
import org.apache.storm.windowing.WindowManager;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Gives seeded streams to a shard's window and to Storm's window manager, and compares the calls.
 */
class ShardWindowTest {
  private static final int SEEDS = 100;
  private static final long START = 1_700_000_000_000L;

  private static final class Calls
      implements WindowListener<Integer>, WindowLifecycleListener<Integer> {
    final List<String> windows = new ArrayList<>();
    final List<Integer> acked = new ArrayList<>();
    boolean withEnds = true;

    @Override
    public void onWindow(
        List<Integer> tuples, List<Integer> added, List<Integer> expired, long end) {
      windows.add(tuples + " +" + added + " -" + expired + (withEnds ? " at " + end : ""));
    }

    @Override
    public void onExpired(Integer tuple) {
      acked.add(tuple);
    }

    @Override
    public void onActivation(
        List<Integer> tuples, List<Integer> added, List<Integer> expired, Long end) {
      onWindow(tuples, added, expired, end);
    }

    @Override
    public void onExpiry(List<Integer> tuples) {
      acked.addAll(tuples);
    }
  }

  @ParameterizedTest
  @CsvSource({"false,false", "false,true", "true,false", "true,true"})
  void eventTimeGivesStormsWindowsAndAcks(boolean countedLength, boolean countedSlide) {
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed);
      int lag = random.nextInt(3) * 10;
      WindowSpec spec =
          new WindowSpec(
              span(random, countedLength), span(random, countedSlide), true, lag, 1, null);
      Calls expected = new Calls();
      WindowManager<Integer> storm = eventTimeManager(spec, expected);
      Calls actual = new Calls();
      ShardWindow<Integer> window = new ShardWindow<>();
      long newest = START;
      for (int tuple = 0; tuple < 300; tuple++) {
        newest += random.nextInt(40) == 0 ? 200 : random.nextInt(6);
        long millis = newest - random.nextInt(lag + 1);
        storm.add(tuple, millis);
        assertThat(window.addUnlessLate(tuple, millis)).isTrue();
        if (random.nextInt(12) == 0 && newest - lag > window.reached()) {
          storm.add(new WaterMarkEvent<>(newest - lag));
          window.advance(newest - lag, spec, actual);
          assertThat(window.addUnlessLate(-1, newest - lag - 1)).isFalse();
          assertThat(actual.windows).as("seed %d, %s", seed, spec).isEqualTo(expected.windows);
          assertThat(actual.acked).as("seed %d, %s", seed, spec).isEqualTo(expected.acked);
        }
      }
      assertThat(actual.windows).isNotEmpty();
    }
  }

  @Test
  void aCountSlidingByACountGivesStormsWindows() {
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed);
      WindowSpec spec = new WindowSpec(span(random, true), span(random, true), false, 0, 1, null);
      Calls expected = new Calls();
      Calls actual = new Calls();
      expected.withEnds = false;
      actual.withEnds = false;
      WindowManager<Integer> storm =
          processingTimeManager(
              new CountEvictionPolicy<>(spec.length().size()), spec.slide().size(), expected);
      ShardWindow<Integer> window = new ShardWindow<>();
      for (int tuple = 0; tuple < 20 * spec.slide().size(); tuple++) {
        storm.add(tuple);
        window.addNow(tuple, START, spec, actual);
      }
      assertThat(actual.windows).hasSize(20).isEqualTo(expected.windows);
      assertThat(actual.acked).isEqualTo(expected.acked);
    }
  }

  /** Storm's triggers read the wall clock, so the test fires its manager. */
  @ParameterizedTest
  @CsvSource({"false,false", "false,true", "true,false"})
  void processingTimeGivesStormsWindows(boolean countedLength, boolean countedSlide) {
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed);
      WindowSpec spec =
          new WindowSpec(
              span(random, countedLength), span(random, countedSlide), false, 0, 1, null);
      int slide = spec.slide().size();
      EvictionPolicy<Integer, ?> eviction =
          countedLength
              ? new CountEvictionPolicy<>(spec.length().size())
              : new TimeEvictionPolicy<>(spec.length().size());
      eviction.setContext(new DefaultEvictionContext(START));
      Calls expected = new Calls();
      WindowManager<Integer> storm = processingTimeManager(eviction, Integer.MAX_VALUE, expected);
      Calls actual = new Calls();
      ShardWindow<Integer> window = new ShardWindow<>(START, spec);
      int tuples = 0;
      for (long now = START + 1; now < START + 600; now++) {
        for (int left = now % 300 > 200 ? 0 : random.nextInt(3); left > 0; left--) {
          storm.add(++tuples, now);
          window.addNow(tuples, now, spec, actual);
          if (countedSlide && tuples % slide == 0) {
            eviction.setContext(new DefaultEvictionContext(now));
            storm.onTrigger();
          }
        }
        if (!countedSlide && (now - START) % slide == 0) {
          eviction.setContext(new DefaultEvictionContext(now));
          storm.onTrigger();
        }
        // A shard that is on its way misses its turns, and catches up.
        if (random.nextInt(50) == 0 || now == START + 599) {
          window.advance(now, spec, actual);
        }
      }
      assertThat(actual.windows)
          .as("seed %d, %s", seed, spec)
          .isNotEmpty()
          .isEqualTo(expected.windows);
      assertThat(actual.acked).startsWith(expected.acked.toArray(Integer[]::new));
    }
  }

  @Test
  void aTupleThatIsNotLateIsInItsWindowHoweverFarAheadTheOneBeforeItWas() {
    WindowSpec spec = tumblingByTen(true);
    Calls calls = new Calls();
    ShardWindow<Integer> window = new ShardWindow<>();
    window.addUnlessLate(1, 95);
    window.addUnlessLate(2, 15);
    window.advance(100, spec, calls);
    assertThat(calls.windows).containsExactly("[2] +[2] -[] at 20", "[1] +[1] -[] at 100");
  }

  @Test
  void anEmptyWindowThatEndsAtTheWatermarkStaysOpen() {
    WindowSpec spec = tumblingByTen(true);
    Calls calls = new Calls();
    ShardWindow<Integer> window = new ShardWindow<>();
    window.advance(100, spec, calls);

    assertThat(window.addUnlessLate(1, 100)).isTrue();
    window.advance(110, spec, calls);

    assertThat(calls.windows).containsExactly("[1] +[1] -[] at 100");
  }

  @Test
  void aShardFromAFasterClockLosesNoTuple() {
    WindowSpec spec = tumblingByTen(false);
    Calls calls = new Calls();
    ShardWindow<Integer> window = new ShardWindow<>(0, spec);
    window.advance(30, spec, calls);
    window.addNow(1, 12, spec, calls);
    window.advance(40, spec, calls);
    assertThat(calls.windows).containsExactly("[1] +[1] -[] at 40");
  }

  private static WindowSpec tumblingByTen(boolean eventTime) {
    WindowSpec.Span ten = new WindowSpec.Span(10, false);
    return new WindowSpec(ten, ten, eventTime, 0, 1, null);
  }

  private static WindowSpec.Span span(Random random, boolean counted) {
    return new WindowSpec.Span(1 + random.nextInt(counted ? 12 : 50), counted);
  }

  private static WindowManager<Integer> eventTimeManager(WindowSpec spec, Calls calls) {
    WindowManager<Integer> manager = new WindowManager<>(calls);
    EvictionPolicy<Integer, ?> eviction =
        spec.length().counted()
            ? new WatermarkCountEvictionPolicy<>(spec.length().size())
            : new WatermarkTimeEvictionPolicy<>(spec.length().size(), spec.lagMillis());
    var trigger =
        spec.slide().counted()
            ? new WatermarkCountTriggerPolicy<>(spec.slide().size(), manager, eviction, manager)
            : new WatermarkTimeTriggerPolicy<>(spec.slide().size(), manager, eviction, manager);
    manager.setEvictionPolicy(eviction);
    manager.setTriggerPolicy(trigger);
    trigger.start();
    return manager;
  }

  private static WindowManager<Integer> processingTimeManager(
      EvictionPolicy<Integer, ?> eviction, int slide, Calls calls) {
    WindowManager<Integer> manager = new WindowManager<>(calls);
    CountTriggerPolicy<Integer> trigger = new CountTriggerPolicy<>(slide, manager, eviction);
    manager.setEvictionPolicy(eviction);
    manager.setTriggerPolicy(trigger);
    trigger.start();
    return manager;
  }
}
