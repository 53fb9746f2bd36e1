package io.evenkeel.protocol.internal.routing;

import static org.assertj.core.api.Assertions.assertThat;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.wire.Fragment;
import io.evenkeel.protocol.internal.wire.FragmentAssembler;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RoutingTest {
  private static final Key KEY = Key.of("key");
  private static final Routing FIRST = Routing.initial(4);
  private static final int HOME = FIRST.taskOf(KEY);
  private static final int AWAY = (HOME + 1) % 4;
  private static final List<BucketMove> BUCKET_LEAVES =
      List.of(new BucketMove(KEY.bucket(), HOME, AWAY));

  @Test
  void aKeyHasAnEntryOnlyWhileItIsAwayFromHome() {
    Routing away = FIRST.after(List.of(new KeyMove(KEY, HOME, AWAY)), List.of());

    assertThat(away.taskOf(KEY)).isEqualTo(AWAY);
    assertThat(away.table()).containsExactly(new TableEntry(KEY, AWAY));
    assertThat(away.after(List.of(new KeyMove(KEY, AWAY, HOME)), List.of()).table()).isEmpty();
    assertThat(away.after(List.of(), BUCKET_LEAVES).table()).isEmpty();
  }

  @Test
  void aKeyGoesWithItsBucketUnlessItIsPinned() {
    assertThat(FIRST.after(List.of(), BUCKET_LEAVES).taskOf(KEY)).isEqualTo(AWAY);
    assertThat(FIRST.after(List.of(new KeyMove(KEY, HOME, HOME)), BUCKET_LEAVES).taskOf(KEY))
        .isEqualTo(HOME);
  }

  @Test
  void aTableOfFiftyThousandSurvivesFragmentsInAnyOrder() {
    List<KeyMove> moves =
        IntStream.range(0, 50_000).mapToObj(n -> new KeyMove(Key.of("k" + n), 0, n % 4)).toList();
    Routing routing = FIRST.after(moves, BUCKET_LEAVES);
    List<Fragment> fragments = new ArrayList<>(Fragment.cut(1, routing));
    fragments.add(fragments.get(0));
    Collections.shuffle(fragments, new Random(1));
    FragmentAssembler<Routing> reassembly = new FragmentAssembler<>(Routing.class);

    List<Routing> read = fragments.stream().map(reassembly::add).flatMap(Optional::stream).toList();

    assertThat(fragments).hasSizeGreaterThan(3);
    assertThat(read).containsExactly(routing);
    assertThat(moves).allMatch(move -> read.get(0).taskOf(move.key()) == move.to());
  }
}
