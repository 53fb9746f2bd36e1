package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.KryoException;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A lambda's class has no name that another JVM knows, so only a serializable one can travel. */
final class LambdaSerializer extends Serializer<Object> {
  private final Map<Class<?>, ObjectSerializer> byClass = new HashMap<>();

  @Override
  public void write(Kryo kryo, Output out, Object lambda) {
    ObjectGraph graph = ObjectGraph.of(kryo);
    if (lambda instanceof Serializable) {
      byClass.computeIfAbsent(lambda.getClass(), ObjectSerializer::new).write(kryo, out, lambda);
    } else if (!(canBeShared(lambda, graph) && graph.adopt(lambda))) {
      throw new KryoException(
          "a lambda of "
              + lambda.getClass().getNestHost().getName()
              + " is not serializable; cast it to Serializable too, or make it a class");
    }
  }

  @Override
  public Object read(Kryo kryo, Input in, Class<?> type) {
    return byClass.computeIfAbsent(type, ObjectSerializer::new).read(kryo, in, type);
  }

  private static boolean canBeShared(@Nullable Object value, ObjectGraph graph) {
    if (value == null || graph.isLocal(value) || FieldList.isLeaf(value.getClass())) {
      return true;
    }
    return value.getClass().isHidden()
        && ClassLayout.fieldsOf(value.getClass())
            .allMatch(
                captured ->
                    captured.trySetAccessible()
                        && canBeShared(FieldAccess.of(captured).get(value), graph));
  }
}
