package io.evenkeel.bridge.internal.codec;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.Serializer;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.lang.reflect.Array;

/**
 * An array of objects, each with its class. Kryo's own leaves a final class out, and a reader that
 * no longer has the class cannot know that it was final.
 */
final class ArraySerializer extends Serializer<Object[]> {
  static boolean handles(Class<?> type) {
    return Object[].class.isAssignableFrom(type) && type != String[].class;
  }

  @Override
  public void write(Kryo kryo, Output out, Object[] array) {
    out.writeVarInt(array.length, true);
    for (Object item : array) {
      ObjectGraph.write(kryo, out, item);
    }
  }

  @Override
  public Object[] read(Kryo kryo, Input in, Class<? extends Object[]> type) {
    Object[] array = (Object[]) Array.newInstance(type.getComponentType(), in.readVarInt(true));
    kryo.reference(array);
    for (int i = 0; i < array.length; i++) {
      Object item = kryo.readClassAndObject(in);
      try {
        array[i] = item;
      } catch (ArrayStoreException e) {
        ObjectGraph.of(kryo).removed.onUnbuilt(array, e);
      }
    }
    return array;
  }
}
