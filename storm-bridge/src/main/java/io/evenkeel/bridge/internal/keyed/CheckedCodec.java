package io.evenkeel.bridge.internal.keyed;

import static java.util.Objects.requireNonNull;

import io.evenkeel.bridge.StateCodec;
import io.evenkeel.bridge.internal.codec.KryoCodec;
import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives a codec's failures a message that helps, and finds them before a migration does. */
public final class CheckedCodec<S> implements StateCodec<S> {
  private static final Logger LOG = LoggerFactory.getLogger(CheckedCodec.class);

  private final StateCodec<S> codec;
  private final String operator;
  private final String remedy;
  private final Consumer<RuntimeException> errors;
  private final Set<Class<?>> tried = new HashSet<>();
  private @Nullable Class<?> lastTried;
  private boolean reported;

  public CheckedCodec(
      StateCodec<S> codec, String operator, String remedy, Consumer<RuntimeException> errors) {
    this.codec = codec;
    this.operator = operator;
    this.remedy = remedy;
    this.errors = errors;
  }

  public boolean isDefault() {
    return codec instanceof DefaultCodec;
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
      return isDefault() ? writing(state, kryo()::sizeOf) : encode(state).length;
    } catch (UnmovableState e) {
      report(e);
      return Integer.MAX_VALUE;
    }
  }

  @Override
  public byte[] encode(S state) {
    return writing(state, codec::encode);
  }

  /** Only if it {@link #isDefault}. See {@link KryoCodec#lend}. */
  public ByteBuffer lend(S state) {
    return writing(state, kryo()::lend);
  }

  public S decodeLent(ByteBuffer bytes) {
    return reading(() -> kryo().decodeLent(bytes));
  }

  private KryoCodec<S> kryo() {
    return ((DefaultCodec<S>) codec).kryo();
  }

  private <R> R writing(S state, Function<S, R> write) {
    try {
      return write.apply(state);
    } catch (RuntimeException | StackOverflowError e) {
      String what = state instanceof Object[] ? "a value in it" : "a " + state.getClass().getName();
      throw new UnmovableState(operator, what + " cannot be serialised", e, remedy);
    }
  }

  @Override
  public S decode(byte[] bytes) {
    return reading(() -> codec.decode(bytes));
  }

  private S reading(Supplier<S> read) {
    try {
      return requireNonNull(read.get(), "the codec returned null");
    } catch (RuntimeException | StackOverflowError e) {
      throw new UnmovableState(operator, "what was serialised cannot be read back", e, remedy);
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

    UnmovableState(String operator, String what, Throwable cause, String remedy) {
      super(
          "The state of '%s' cannot move or be stored, as %s (%s). %s"
              .formatted(
                  operator,
                  what,
                  String.join(" ", cause.toString().lines().limit(3).toList()),
                  remedy),
          cause);
    }
  }
}
