// Glue between org.proxmix.compute.NativeLibrary and Session: it copies arrays and translates exceptions.
#include <jni.h>

#include <cstring>
#include <exception>

#include "session.h"

using namespace proxmix;

namespace {

Session& session(jlong handle) { return *reinterpret_cast<Session*>(handle); }

Doubles doubles(JNIEnv* env, jdoubleArray array) {
  Doubles values(env->GetArrayLength(array));
  env->GetDoubleArrayRegion(array, 0, jsize(values.size()), values.data());
  return values;
}

template <class Item>
std::vector<Item> fromInts(JNIEnv* env, jintArray array) {
  const jsize length = env->GetArrayLength(array);
  std::vector<Item> items(length * sizeof(jint) / sizeof(Item));
  env->GetIntArrayRegion(array, 0, length, reinterpret_cast<jint*>(items.data()));
  return items;
}

jdoubleArray toJava(JNIEnv* env, const Doubles& values) {
  jdoubleArray array = env->NewDoubleArray(jsize(values.size()));
  if (array) env->SetDoubleArrayRegion(array, 0, jsize(values.size()), values.data());
  return array;
}

template <class Body>
auto guarded(JNIEnv* env, Body body) -> decltype(body()) {
  try {
    return body();
  } catch (const std::bad_alloc&) {
    env->ThrowNew(env->FindClass("java/lang/OutOfMemoryError"), "the native back end ran out of memory");
  } catch (const std::exception& cause) {
    env->ThrowNew(env->FindClass("java/lang/IllegalStateException"), cause.what());
  }
  return decltype(body())();
}

}  // namespace

#define NATIVE(type, name) extern "C" JNIEXPORT type JNICALL Java_org_proxmix_compute_NativeLibrary_##name

NATIVE(jstring, instructionSet)(JNIEnv* env, jclass, jint index) {
  const Kernels* kernels = offeredKernels(index);
  return kernels ? env->NewStringUTF(kernels->name) : nullptr;
}

NATIVE(jlong, open)
(JNIEnv* env, jclass, jint set, jint threads, jint slots, jint fields, jintArray firstRow, jdoubleArray rows) {
  return guarded(env, [&] {
    return reinterpret_cast<jlong>(new Session(*offeredKernels(set), threads, slots, fields,
                                               fromInts<int32_t>(env, firstRow), doubles(env, rows)));
  });
}

NATIVE(void, close)(JNIEnv*, jclass, jlong handle) { delete &session(handle); }

// sizes: registers, columns, channels, and the summands of each order.
NATIVE(jint, load)(JNIEnv* env, jclass, jlong handle, jintArray code, jdoubleArray constants, jintArray sizes) {
  return guarded(env, [&] {
    const auto n = fromInts<int32_t>(env, sizes);
    return session(handle).load(
        {fromInts<Instruction>(env, code), doubles(env, constants), n[0], n[1], n[2], {n[3], n[4], n[5]}});
  });
}

NATIVE(void, write)(JNIEnv* env, jclass, jlong handle, jint column, jdoubleArray values) {
  guarded(env, [&] {
    Doubles& target = session(handle).column(column);
    env->GetDoubleArrayRegion(values, 0, jsize(target.size()), target.data());
  });
}

NATIVE(jdoubleArray, read)(JNIEnv* env, jclass, jlong handle, jint column) {
  return guarded(env, [&] { return toJava(env, session(handle).column(column)); });
}

NATIVE(void, setTerms)(JNIEnv* env, jclass, jlong handle, jdoubleArray terms) {
  guarded(env, [&] { session(handle).setTerms(doubles(env, terms)); });
}

NATIVE(jdoubleArray, run)
(JNIEnv* env, jclass, jlong handle, jint program, jdoubleArray arguments, jdoubleArray coefficients, jintArray chosen,
 jlong seed, jint iteration, jint purpose) {
  return guarded(env, [&] {
    const Inputs inputs{doubles(env, arguments),
                        doubles(env, coefficients),
                        chosen ? fromInts<int32_t>(env, chosen) : std::vector<int32_t>(),
                        chosen == nullptr,
                        uint64_t(seed),
                        iteration,
                        purpose};
    return toJava(env, session(handle).run(program, inputs));
  });
}

NATIVE(jdoubleArray, emitted)(JNIEnv* env, jclass, jlong handle, jdoubleArray room) {
  const Doubles& values = session(handle).emitted();
  if (size_t(env->GetArrayLength(room)) != values.size()) return toJava(env, values);
  env->SetDoubleArrayRegion(room, 0, jsize(values.size()), values.data());
  return room;
}

NATIVE(void, setCandidates)(JNIEnv* env, jclass, jlong handle, jdoubleArray plain, jlongArray coded, jint length) {
  guarded(env, [&] {
    std::vector<uint64_t> words(env->GetArrayLength(coded));
    env->GetLongArrayRegion(coded, 0, jsize(words.size()), reinterpret_cast<jlong*>(words.data()));
    session(handle).setCandidates(doubles(env, plain), std::move(words), length);
  });
}

NATIVE(jdoubleArray, products)(JNIEnv* env, jclass, jlong handle, jdoubleArray vectors) {
  return guarded(env, [&] { return toJava(env, session(handle).products(doubles(env, vectors))); });
}
