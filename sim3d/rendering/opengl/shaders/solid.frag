in vec4 shade;
out vec4 pixel;

#ifdef CREASES
in vec4 inVolume;
uniform sampler3D occlusion;
#endif

void main() {
#ifdef CREASES
  pixel = vec4(shade.rgb * (1.0 - inVolume.w * texture(occlusion, inVolume.xyz).r), 1.0);
#else
  pixel = shade;
#endif
}
