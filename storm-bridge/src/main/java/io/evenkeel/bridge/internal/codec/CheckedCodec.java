package io.evenkeel.bridge.internal.codec;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.StateCodec;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives a codec's failures a message that helps, and finds them before a migration does. */
public final class CheckedCodec<S> implements StateCodec<S> {
  private static final Logger LOG = LoggerFactory.getLogger(CheckedCodec.class);

  private final StateCodec<S> codec;
  private final String operator;
  private final Consumer<RuntimeException> errors;
  private final Set<Class<?>> tried = new HashSet<>();
  private @Nullable Class<?> lastTried;
  private boolean reported;

  public CheckedCodec(StateCodec<S> codec, String operator, Consumer<RuntimeException> errors) {
    this.codec = codec;
    this.operator = operator;
    this.errors = errors;
  }

  /** Makes a round trip with the first value of each class. */
  public void tryOut(S state) {
    if (state.getClass() != lastTried) {
      lastTried = state.getClass();
      if (tried.add(lastTried)) {
        try {
          decode(encode(state));
        } catch (UnmovableState e) {
          report(e);
        }
      }
    }
  }

  /** The encoded size. State that has none counts as huge, so that plans leave it where it is. */
  public long measure(S state) {
    try {
      return codec instanceof KryoCodec<S> kryo
          ? writing(state, kryo::sizeOf)
          : encode(state).length;
    } catch (UnmovableState e) {
      report(e);
      return Integer.MAX_VALUE;
    }
  }

  @Override
  public byte[] encode(S state) {
    return writing(state, codec::encode);
  }

  private <R> R writing(S state, Function<S, R> write) {
    try {
      return write.apply(state);
    } catch (RuntimeException | StackOverflowError e) {
      throw new UnmovableState(
          operator, "a " + state.getClass().getName() + " cannot be serialised", e);
    }
  }

  @Override
  public S decode(byte[] bytes) {
    try {
      return requireNonNull(codec.decode(bytes), "the codec returned null");
    } catch (RuntimeException | StackOverflowError e) {
      throw new UnmovableState(operator, "what was serialised cannot be read back", e);
    }
  }

  /** Once is enough: the same state would fail in the same way each interval. */
  private void report(UnmovableState problem) {
    if (!reported) {
      reported = true;
      LOG.error(problem.getMessage());
      errors.accept(problem);
    }
  }

  private static final class UnmovableState extends RuntimeException {
    private static final long serialVersionUID = 1;

    UnmovableState(String operator, String what, Throwable cause) {
      super(
          "The state of '%s' cannot move or be stored, as %s (%s). Register a Kryo serializer for it, or"
                  .formatted(
                      operator, what, String.join(" ", cause.toString().lines().limit(3).toList()))
              + " override KeyedBolt.codec()",
          cause);
    }
  }
}
