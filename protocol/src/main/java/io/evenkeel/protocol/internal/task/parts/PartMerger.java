package io.evenkeel.protocol.internal.task.parts;

import io.evenkeel.protocol.internal.key.Key;
import io.evenkeel.protocol.internal.message.PeerMessage;
import io.evenkeel.protocol.internal.task.state.KeyEntry;
import io.evenkeel.protocol.internal.task.state.PartLogic;
import io.evenkeel.protocol.internal.worker.TaskEnvironment;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The owner's side of split keys. A part is decided only by the task that it was sent to, which
 * remembers its answer until the helper has heard it. So none of this has to move with a key.
 */
public final class PartMerger<T, S> {
  private static final byte[] NO_ANSWER = {};

  private final Owner<S> owner;
  private final PartLogic<T, S> logic;
  private final TaskEnvironment<T> environment;
  private final Map<Helper, Answers<T>> byHelper = new HashMap<>();

  /** The task's part. */
  public interface Owner<S> {
    /** The key's entry, up to date, if the task may change it now. */
    @Nullable KeyEntry<S> served(Key key);

    /** The entry has changed, in so long. Runs {@code then} once that is stored, if it must be. */
    void onMerged(KeyEntry<S> entry, long nanos, Runnable then);
  }

  private record Helper(int task, long start) {}

  private static final class Answers<T> {
    /** Empty while the merge waits for the store. */
    final NavigableMap<Long, Optional<PeerMessage.PartReceipt<T>>> byNumber = new TreeMap<>();

    long oldest;
  }

  public PartMerger(Owner<S> owner, PartLogic<T, S> logic, TaskEnvironment<T> environment) {
    this.owner = owner;
    this.logic = logic;
    this.environment = environment;
  }

  public void onPart(PeerMessage.Part<T> part) {
    Answers<T> answers = answersTo(part);
    answers.oldest = Math.max(answers.oldest, part.oldest());
    answers.byNumber.headMap(answers.oldest).clear();
    if (part.id().number() < answers.oldest
        || answers.byNumber.putIfAbsent(part.id().number(), Optional.empty()) != null) {
      return;
    }
    KeyEntry<S> entry = owner.served(part.key());
    if (entry == null) {
      answer(part, PeerMessage.Verdict.REFUSED, 0, NO_ANSWER);
      return;
    }
    entry.arriveElsewhere(part.arrivals());
    long begun = environment.ticker().nanos();
    byte[] answer = logic.merge(part.bytes(), entry);
    long nanos = environment.ticker().nanos() - begun;
    owner.onMerged(
        entry,
        nanos,
        () -> {
          logic.onMergeStored();
          answer(part, PeerMessage.Verdict.MERGED, nanos, answer);
        });
  }

  public void onProbe(PeerMessage.PartProbe<T> probe) {
    Answers<T> answers = answersTo(probe);
    if (answers.byNumber.containsKey(probe.id().number())) {
      answers.byNumber.get(probe.id().number()).ifPresent(environment.peers());
    } else if (probe.id().number() >= answers.oldest) {
      answer(probe, PeerMessage.Verdict.UNKNOWN, 0, NO_ANSWER);
    }
  }

  /** The merges that wait for the store may or may not be in it. */
  public void onFenced() {
    byHelper.values().forEach(answers -> answers.byNumber.values().removeIf(Optional::isEmpty));
  }

  private Answers<T> answersTo(PeerMessage.AboutPart<T> message) {
    return byHelper.computeIfAbsent(
        new Helper(message.route().from(), message.id().start()), first -> new Answers<>());
  }

  private void answer(
      PeerMessage.AboutPart<T> question, PeerMessage.Verdict verdict, long nanos, byte[] answer) {
    PeerMessage.PartReceipt<T> receipt =
        new PeerMessage.PartReceipt<>(
            question.route().back(), question.id(), verdict, nanos, answer);
    answersTo(question).byNumber.put(question.id().number(), Optional.of(receipt));
    environment.peers().accept(receipt);
  }
}
