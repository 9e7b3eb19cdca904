in vec4 shade;
out vec4 pixel;

#ifdef CREASES
const float DARKEST = 0.5;  // the share of its light that a crease can lose
in vec3 inVolume;
uniform sampler3D occlusion;
#endif

void main() {
#ifdef CREASES
  pixel = vec4(shade.rgb * (1.0 - DARKEST * texture(occlusion, inVolume).r), 1.0);
#else
  pixel = shade;
#endif
}
