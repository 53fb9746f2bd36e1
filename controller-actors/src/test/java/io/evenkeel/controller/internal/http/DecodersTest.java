package io.evenkeel.controller.internal.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.evenkeel.controller.internal.journal.LiveSettings;
import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.Frame;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

class DecodersTest {
  @Provide
  Arbitrary<String> almostJson() {
    Arbitrary<String> scraps =
        Arbitraries.of(
                "{",
                "}",
                "[",
                "]",
                ",",
                ":",
                "\"",
                "\\",
                "null",
                "true",
                "-",
                "0",
                "7",
                ".5",
                "e",
                "1e999999999",
                "9".repeat(3000),
                "[".repeat(500),
                "\"lean\"",
                "\"\"",
                "a.B",
                "\0")
            .list()
            .ofMaxSize(6)
            .map(parts -> String.join("", parts));
    Arbitrary<String> fields = Arbitraries.of("tasks", "dryRun", "tolerance", "algorithm", "mode");
    return Arbitraries.oneOf(
        scraps, Combinators.combine(fields, scraps).as("{\"%s\":%s}"::formatted));
  }

  @Property(seed = "1")
  void anyBodyIsReadOrRefused(@ForAll("almostJson") String text) {
    for (Class<?> type :
        List.of(ApiViews.Scale.class, ApiViews.Rebalance.class, LiveSettings.Change.class)) {
      assertReadOrRefused(() -> JsonBodies.body(text, type));
    }
  }

  @Property(seed = "1")
  void anyKeyIsReadOrRefused(@ForAll KeyType type, @ForAll("almostJson") String text) {
    assertReadOrRefused(() -> type.read(text));
  }

  @Example
  void eachTypeGivesTheKeyThatATupleWould() {
    assertThat(KeyType.NUMBER.read("9007199254740993")).isEqualTo(Key.of(9007199254740993L));
    assertThat(KeyType.NUMBER.read("0.1")).isEqualTo(Key.of(0.1));
    assertThat(KeyType.DECIMAL.read("0.10")).isEqualTo(Key.of(new BigDecimal("0.1")));
    assertThat(KeyType.JSON.read("[\"a\", 1, null]"))
        .isEqualTo(Key.of(Arrays.asList("a", 1, null)));
    assertThat(KeyType.BYTES.read("0x01ff")).isEqualTo(Key.of(new byte[] {1, -1}));
    assertThat(KeyType.ENUM.read("java.lang.Thread$State.NEW")).isEqualTo(Key.of(Thread.State.NEW));
  }

  @Provide
  Arbitrary<List<Frame>> fragments() {
    return Combinators.combine(
            Arbitraries.longs().between(0, 2),
            Arbitraries.integers().between(0, 2),
            Arbitraries.of(2, 3, 6, 11))
        .as((message, index, count) -> frame(message, index % count, count))
        .list()
        .ofMaxSize(200);
  }

  @Property(seed = "1", tries = 100)
  void aLinkPassesOnWholeMessagesOnlyAndKeepsWithinItsShare(@ForAll("fragments") List<Frame> all) {
    Semaphore budget = new Semaphore(40);
    FragmentBuffer fragments = new FragmentBuffer(budget, 10);

    for (Frame frame : all) {
      List<Frame> whole = fragments.add(frame);
      assertThat(budget.availablePermits()).isBetween(30, 40);
      if (!whole.isEmpty()) {
        assertThat(whole.stream().map(part -> part.fragment().index()))
            .isEqualTo(IntStream.range(0, frame.fragment().count()).boxed().toList());
      }
    }

    fragments.add(frame(9, 0, 2));
    assertThat(fragments.add(frame(9, 1, 2))).hasSize(2);
    fragments.close();
    assertThat(budget.availablePermits()).isEqualTo(40);
  }

  @Example
  void aLinkCannotStartCoordinatorsWithoutEnd() {
    FragmentBuffer fragments = new FragmentBuffer(new Semaphore(1), 1);
    Fragment whole = new Fragment(0, 0, 1, new byte[0]);
    IntStream.range(0, FragmentBuffer.MAX_OPERATORS)
        .forEach(number -> fragments.add(new Frame("%032d".formatted(number), 1, whole)));

    assertThat(catchThrowable(() -> fragments.add(new Frame("f".repeat(32), 1, whole))))
        .hasMessageContaining("1024 operators");
  }

  private static Frame frame(long message, int index, int count) {
    return new Frame("0".repeat(32), 1, new Fragment(message, index, count, new byte[1]));
  }

  private static void assertReadOrRefused(ThrowingCallable reading) {
    Throwable failure = catchThrowable(reading);
    if (failure != null) {
      assertThat(failure)
          .isInstanceOfSatisfying(ApiException.class, no -> assertThat(no.status()).isEqualTo(400));
    }
  }
}
